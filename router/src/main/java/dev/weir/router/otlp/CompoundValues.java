package dev.weir.router.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.protobuf.CodedInputStream;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import java.io.IOException;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;

/**
 * The text of the rarer attribute values: arrays, maps, bytes, and any that is oddly encoded. The
 * generated classes parse each once, and it is then remembered by its bytes.
 */
final class CompoundValues {
  /** In protobuf messages: an array takes two of these levels, and a map three. */
  static final int MAX_NESTING = 64;

  // Parsed, a value can take a hundred times its size. One this large is no label anyway.
  private static final int MAX_PARSED_BYTES = 64 << 10;
  private static final int KEEP_TEXT_BYTES = 512;

  private static final class Text extends Cached {
    final ByteWriter bytes = new ByteWriter(32);
    int flags;
  }

  private final ByteCache<Text> known = new ByteCache<>(4096, 1 << 20, Text::new);
  private final ScalarText scalars = new ScalarText();

  /** Gives the attribute that begins at {@code start} and ends at {@code pair}'s limit. */
  void read(Wire pair, int start, int keyAt, int keyLength, Attributes into) {
    byte[] request = pair.bytes();
    int length = pair.limit() - start;
    if (length > MAX_PARSED_BYTES) {
      into.add(request, keyAt, keyLength, request, start, length, Attributes.NOT_A_STRING);
      return;
    }
    if (known.isFull()) {
      known.clear();
    }
    Text text = known.find(0, request, start, length);
    if (text == null) {
      AnyValue value = parse(pair, start, length);
      text = known.add();
      text.bytes.clear(KEEP_TEXT_BYTES);
      text.flags = value.hasStringValue() ? 0 : Attributes.NOT_A_STRING;
      write(value, false, text.bytes);
    }
    into.add(request, keyAt, keyLength, text.bytes.array(), 0, text.bytes.size(), text.flags);
  }

  private static AnyValue parse(Wire pair, int start, int length) {
    CodedInputStream in = CodedInputStream.newInstance(pair.bytes(), start, length);
    in.setRecursionLimit(MAX_NESTING);
    try {
      return KeyValue.parseFrom(in).getValue();
    } catch (IOException e) {
      boolean deep = String.valueOf(e.getMessage()).contains("nesting");
      throw pair.malformed(
          deep
              ? "a value nested more than " + MAX_NESTING + " messages deep"
              : "a value that cannot be parsed",
          start);
    }
  }

  /** Arrays and maps are written as JSON, and so is everything {@code within} them. */
  private void write(AnyValue value, boolean within, ByteWriter out) {
    switch (value.getValueCase()) {
      case STRING_VALUE -> writeString(value.getStringValue(), within, out);
      case BOOL_VALUE -> scalars.write(value.getBoolValue(), out);
      case INT_VALUE -> scalars.write(value.getIntValue(), out);
      case DOUBLE_VALUE -> scalars.write(value.getDoubleValue(), out);
      case BYTES_VALUE ->
          writeString(
              Base64.getEncoder().encodeToString(value.getBytesValue().toByteArray()), within, out);
      case ARRAY_VALUE -> writeArray(value, out);
      case KVLIST_VALUE -> writeMap(value, out);
      default -> writeString(within ? "null" : "", false, out);
    }
  }

  private void writeArray(AnyValue array, ByteWriter out) {
    out.putByte('[');
    int first = out.size();
    for (AnyValue element : array.getArrayValue().getValuesList()) {
      separate(first, out);
      write(element, true, out);
    }
    out.putByte(']');
  }

  private void writeMap(AnyValue map, ByteWriter out) {
    Map<String, AnyValue> sorted = new TreeMap<>();
    map.getKvlistValue()
        .getValuesList()
        .forEach(entry -> sorted.put(entry.getKey(), entry.getValue()));
    out.putByte('{');
    int first = out.size();
    sorted.forEach(
        (key, element) -> {
          separate(first, out);
          writeString(key, true, out);
          out.putByte(':');
          write(element, true, out);
        });
    out.putByte('}');
  }

  private static void separate(int first, ByteWriter out) {
    if (out.size() > first) {
      out.putByte(',');
    }
  }

  private static void writeString(String text, boolean quoted, ByteWriter out) {
    if (quoted) {
      out.putByte('"');
      out.put(JsonStringEncoder.getInstance().quoteAsUTF8(text));
      out.putByte('"');
    } else {
      out.put(text.getBytes(UTF_8));
    }
  }
}
