package dev.weir.router.otlpjson;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.google.common.base.Ascii;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.weir.router.otlpjson.MessageShape.Field;
import dev.weir.router.request.Body;
import dev.weir.router.request.Refusal;
import java.io.IOException;
import java.util.Objects;

/** Streams a JSON export request into the bytes that a protobuf sender would have written. */
public final class JsonTranscoder {
  // A point's attribute is 12 levels down, and each level of nesting within it takes up to 4.
  private static final int MAX_DEPTH = 200;
  private static final int MAX_QUOTED_CHARS = 200;
  private static final JsonFactory PARSERS =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private final JsonParser json;
  private final WireWriter out;
  private final JsonScalars scalars;

  private JsonTranscoder(JsonParser json, Body protobuf) {
    this.json = json;
    this.out = new WireWriter(protobuf);
    this.scalars = new JsonScalars(json, out);
  }

  /** Appends to {@code protobuf}. A refusal gives the line, column and path of the fault. */
  public static void transcode(Body text, Body protobuf) throws Refusal {
    try (JsonParser json = PARSERS.createParser(text.array(), 0, text.size())) {
      try {
        new JsonTranscoder(json, protobuf).request();
      } catch (JsonProcessingException e) {
        throw new Refusal(Refusal.Kind.MALFORMED, describe(e, json));
      }
    } catch (IOException e) {
      throw new Refusal(Refusal.Kind.MALFORMED, "the body is not JSON text: " + e.getMessage());
    }
  }

  private void request() throws IOException, Refusal {
    if (json.nextToken() != null) {
      fields(MessageShape.REQUEST);
      scalars.require(json.nextToken() == null, "nothing after the request");
    }
  }

  private void fields(MessageShape shape) throws IOException, Refusal {
    scalars.require(json.hasToken(JsonToken.START_OBJECT), "an object");
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      Field field = shape.field(key);
      if (json.nextToken() == JsonToken.VALUE_NULL || field == null) {
        json.skipChildren();
      } else if (field.descriptor().isRepeated()) {
        list(field);
      } else {
        value(field);
      }
    }
  }

  private void list(Field field) throws IOException, Refusal {
    scalars.require(json.hasToken(JsonToken.START_ARRAY), "an array");
    FieldDescriptor descriptor = field.descriptor();
    if (!descriptor.isPackable()) {
      while (json.nextToken() != JsonToken.END_ARRAY) {
        value(field);
      }
    } else if (json.nextToken() != JsonToken.END_ARRAY) {
      out.tag(descriptor.getNumber(), WireFormat.WIRETYPE_LENGTH_DELIMITED);
      int mark = out.beginSized();
      do {
        scalars.write(descriptor);
      } while (json.nextToken() != JsonToken.END_ARRAY);
      out.endSized(mark);
    }
  }

  private void value(Field field) throws IOException, Refusal {
    out.tag(field.descriptor().getNumber(), field.descriptor().getLiteType().getWireType());
    MessageShape message = field.message();
    if (message == null) {
      scalars.write(field.descriptor());
    } else {
      int mark = out.beginSized();
      fields(message);
      out.endSized(mark);
    }
  }

  private static String describe(JsonProcessingException e, JsonParser json) {
    JsonLocation place = Objects.requireNonNullElseGet(e.getLocation(), json::currentLocation);
    String path = json.getParsingContext().pathAsPointer().toString();
    String fault = e.getOriginalMessage();
    if (e instanceof JsonEOFException) {
      fault = "the text ends too early";
    } else if (e instanceof StreamConstraintsException) {
      fault = "a value is too long, or nested more than " + MAX_DEPTH + " deep";
    }
    return "JSON line %s, column %s, at %s: %s"
        .formatted(
            place.getLineNr(),
            place.getColumnNr(),
            path.isEmpty() ? "/" : Ascii.truncate(path, MAX_QUOTED_CHARS, "..."),
            Ascii.truncate(fault, MAX_QUOTED_CHARS, "..."));
  }
}
