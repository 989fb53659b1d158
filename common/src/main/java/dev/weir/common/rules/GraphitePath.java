package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;
import dev.weir.common.mistake.InvalidValueException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Spells the name of a Graphite series from its positional labels, some of them replaced. */
public final class GraphitePath {
  /** The label of each part that a path may have, from {@code __g0__}. */
  public static final List<String> LABELS =
      IntStream.range(0, 64).mapToObj(position -> "__g" + position + "__").toList();

  private static final byte[][] ENCODED =
      LABELS.stream().map(label -> label.getBytes(UTF_8)).toArray(byte[][]::new);

  private final byte[][] replacements = new byte[LABELS.size()][];

  /** Takes the new text of some positional labels. */
  public GraphitePath(Map<String, String> replaced) {
    replaced.forEach((label, text) -> replacements[LABELS.indexOf(label)] = text.getBytes(UTF_8));
  }

  /** Returns the name, or throws unless it is a positional label's. */
  public static String checkLabel(String name) {
    if (!LABELS.contains(name)) {
      throw new InvalidValueException("is not a positional label", "use __g0__ to __g63__");
    }
    return name;
  }

  /** Replaces {@code name} with the path as the store will see it. */
  public void spell(Labels labels, ByteWriter name) {
    name.clear();
    int written = 0;
    for (int position = 0; position < ENCODED.length; position++) {
      int index = labels.indexOf(ENCODED[position]);
      if (index < 0) {
        continue;
      }
      // An empty part has no label, but keeps its place.
      for (; written < position; written++) {
        name.putByte('_');
      }
      byte[] replacement = replacements[position];
      if (replacement != null) {
        append(replacement, 0, replacement.length, name);
      } else {
        append(labels.bytes(), labels.valueOffset(index), labels.valueLength(index), name);
      }
    }
  }

  private static void append(byte[] text, int offset, int length, ByteWriter name) {
    for (int at = offset; at < offset + length; at++) {
      int b = text[at];
      if (name.size() == 0 && Character.isDigit(b)) {
        name.putByte('_');
      }
      boolean continuation = (b & 0xc0) == 0x80;
      if (!continuation) {
        name.putByte(b == ':' || (b > 0 && Character.isLetterOrDigit(b)) ? b : '_');
      }
    }
  }
}
