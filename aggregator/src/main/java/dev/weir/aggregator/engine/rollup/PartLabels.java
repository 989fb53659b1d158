package dev.weir.aggregator.engine.rollup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.labels.Labels;
import org.jspecify.annotations.Nullable;

/** Turns an output's labels into those of one of its parts, and back, without allocating. */
public final class PartLabels {
  private static final byte[] NAME = Labels.NAME.getBytes(UTF_8);
  private static final Part[] SUFFIXED = {Part.BUCKET, Part.COUNT, Part.SUM};

  private final Labels labels = new Labels();
  private final ByteWriter name = new ByteWriter();
  private final ByteWriter label = new ByteWriter();
  private final ByteWriter encoded = new ByteWriter();
  private final NumberTexts numbers = new NumberTexts();

  ByteWriter of(ByteWriter whole, Part part, double number) {
    int nameIndex = start(whole.array(), whole.size());
    if (nameIndex >= 0) {
      name.put(labels.bytes(), labels.valueOffset(nameIndex), labels.valueLength(nameIndex));
    }
    append(part.suffix(), name);
    labels.put(NAME, name.array(), 0, name.size());
    putLabel(part, part.label().isEmpty() ? Bytes.EMPTY : numbers.of(number));
    return encode();
  }

  /** The labels of the histogram whose bucket, count or sum this series could be, if any. */
  public @Nullable ByteWriter withoutSuffix(byte[] series) {
    int nameIndex = start(series, series.length);
    for (Part part : SUFFIXED) {
      if (nameIndex >= 0 && nameEndsWith(nameIndex, part.suffix()) && hasLabel(part)) {
        int stemLength = labels.valueLength(nameIndex) - part.suffix().length();
        labels.put(NAME, labels.bytes(), labels.valueOffset(nameIndex), stemLength);
        putLabel(part, Bytes.EMPTY);
        return encode();
      }
    }
    return null;
  }

  /** The labels of the summary whose quantile this series could be, if any. */
  public @Nullable ByteWriter withoutQuantile(byte[] series) {
    start(series, series.length);
    if (!hasLabel(Part.QUANTILE)) {
      return null;
    }
    putLabel(Part.QUANTILE, Bytes.EMPTY);
    return encode();
  }

  private ByteWriter encode() {
    encoded.clear();
    labels.encode(encoded);
    return encoded;
  }

  private int start(byte[] source, int length) {
    labels.clear();
    labels.putEncoded(source, 0, length);
    name.clear();
    return labels.indexOf(NAME);
  }

  private boolean nameEndsWith(int nameIndex, String suffix) {
    int stemLength = labels.valueLength(nameIndex) - suffix.length();
    for (int i = 0; stemLength > 0 && i < suffix.length(); i++) {
      if (labels.bytes()[labels.valueOffset(nameIndex) + stemLength + i] != suffix.charAt(i)) {
        return false;
      }
    }
    return stemLength > 0;
  }

  private boolean hasLabel(Part part) {
    label.clear();
    append(part.label(), label);
    return label.size() == 0 || labels.indexOf(label.array(), 0, label.size()) >= 0;
  }

  private void putLabel(Part part, byte[] value) {
    label.clear();
    append(part.label(), label);
    labels.put(label.array(), 0, label.size(), value, 0, value.length);
  }

  private static void append(String ascii, ByteWriter out) {
    for (int i = 0; i < ascii.length(); i++) {
      out.putByte(ascii.charAt(i));
    }
  }
}
