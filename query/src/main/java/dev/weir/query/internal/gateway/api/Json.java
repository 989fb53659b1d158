package dev.weir.query.internal.gateway.api;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/** The pieces of JSON that all answers share. */
public final class Json {
  /** Its generators close neither their stream nor open brackets, so a failure stays visible. */
  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .build();

  /** Writes one value. */
  public interface Writer {
    void write(JsonGenerator out) throws IOException;
  }

  private Json() {}

  /** A whole answer. The warnings are read after the data is written, which may add some. */
  public static void writeSuccess(JsonGenerator out, Writer data, Collection<String> warnings)
      throws IOException {
    out.writeStartObject();
    out.writeStringField("status", "success");
    out.writeFieldName("data");
    data.write(out);
    writeWarnings(out, warnings);
    out.writeEndObject();
  }

  public static void writeWarnings(JsonGenerator out, Collection<String> warnings)
      throws IOException {
    if (!warnings.isEmpty()) {
      out.writeFieldName("warnings");
      writeStrings(out, warnings);
    }
  }

  public static void writeStrings(JsonGenerator out, Collection<String> texts) throws IOException {
    out.writeArray(texts.toArray(String[]::new), 0, texts.size());
  }

  public static void writeLabels(JsonGenerator out, Map<String, String> labels) throws IOException {
    out.writeStartObject();
    for (Map.Entry<String, String> label : labels.entrySet()) {
      out.writeStringField(label.getKey(), label.getValue());
    }
    out.writeEndObject();
  }

  /** Reads the object at which the parser stands. */
  public static Map<String, String> readLabels(JsonParser in) throws IOException {
    Map<String, String> labels = new TreeMap<>();
    while (nextField(in)) {
      labels.put(in.currentName(), in.getText());
    }
    return labels;
  }

  /** Moves to the value of an object's next field, or returns false at the object's end. */
  public static boolean nextField(JsonParser in) throws IOException {
    return in.nextToken() == JsonToken.FIELD_NAME && in.nextToken() != null;
  }

  /** Moves to an array's next item, or returns false at the array's end. */
  public static boolean nextItem(JsonParser in) throws IOException {
    JsonToken token = in.nextToken();
    return token != null && token != JsonToken.END_ARRAY;
  }

  /** Copies the value at which the parser stands, with its numbers as they were written. */
  public static void copy(JsonParser in, JsonGenerator out) throws IOException {
    int depth = 0;
    do {
      JsonToken token = in.currentToken();
      if (token.isNumeric()) {
        out.writeNumber(in.getTextCharacters(), in.getTextOffset(), in.getTextLength());
      } else {
        out.copyCurrentEvent(in);
      }
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
    } while (depth > 0 && in.nextToken() != null);
  }
}
