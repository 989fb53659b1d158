package dev.weir.router.exposition;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.lines.Text;
import java.util.Arrays;
import java.util.Locale;

/** What the latest {@code TYPE}, {@code HELP} and {@code UNIT} comments say. */
final class FamilyComments {
  private static final int MAX_TEXT_BYTES = 4 << 10;
  private static final byte[] CREATED = Text.of("_created");
  private static final Type[] TYPES = Type.values();

  /** With the kind of the series that bears the family's own name, and that of the others. */
  private enum Type {
    UNKNOWN(SeriesKind.UNKNOWN, SeriesKind.UNKNOWN),
    COUNTER(SeriesKind.COUNTER, SeriesKind.COUNTER, "_total"),
    GAUGE(SeriesKind.GAUGE, SeriesKind.GAUGE),
    HISTOGRAM(SeriesKind.UNKNOWN, SeriesKind.COUNTER, "_bucket", "_count", "_sum"),
    GAUGEHISTOGRAM(SeriesKind.GAUGE, SeriesKind.GAUGE, "_bucket", "_gcount", "_gsum"),
    SUMMARY(SeriesKind.QUANTILE, SeriesKind.COUNTER, "_count", "_sum"),
    INFO(SeriesKind.GAUGE, SeriesKind.GAUGE, "_info"),
    STATESET(SeriesKind.GAUGE, SeriesKind.GAUGE);

    private final String word = name().toLowerCase(Locale.ROOT);
    private final SeriesKind bare;
    private final SeriesKind suffixed;

    @SuppressWarnings("ImmutableEnumChecker") // Never written.
    private final byte[][] suffixes;

    Type(SeriesKind bare, SeriesKind suffixed, String... suffixes) {
      this.bare = bare;
      this.suffixed = suffixed;
      this.suffixes = Arrays.stream(suffixes).map(Text::of).toArray(byte[][]::new);
    }
  }

  final ByteWriter help = new ByteWriter();
  final ByteWriter unit = new ByteWriter();
  final ByteWriter name = new ByteWriter();
  private final ByteWriter named = new ByteWriter();
  private Type type = Type.UNKNOWN;
  private boolean hasType;

  /** Whether a {@code TYPE} comment was among them, if only to say that it is unknown. */
  boolean hasType() {
    return hasType;
  }

  void clear() {
    name.clear();
    help.clear();
    unit.clear();
    hasType = false;
    type = Type.UNKNOWN;
  }

  /** Takes in a comment whose first word the cursor has just read. Most say nothing. */
  void comment(Cursor line) {
    boolean isType = line.wordIs("type");
    boolean isHelp = line.wordIs("help");
    if (!(isType || isHelp || line.wordIs("unit")) || !line.name(true, named)) {
      return;
    }
    if (named.size() != name.size() || !isPrefixOf(named)) {
      clear();
      name.put(named.array(), 0, named.size());
    }
    if (isType) {
      line.word();
      hasType = true;
      type = Type.UNKNOWN;
      for (Type each : TYPES) {
        type = line.wordIs(each.word) ? each : type;
      }
    } else {
      ByteWriter text = isHelp ? help : unit;
      line.rest(text);
      if (text.size() > MAX_TEXT_BYTES) {
        text.clear();
      }
    }
  }

  /** A sample that is not of this family ends it. */
  SeriesKind kindOf(ByteWriter sample) {
    if (isPrefixOf(sample)) {
      if (sample.size() == name.size()) {
        return type.bare;
      }
      for (byte[] suffix : type.suffixes) {
        if (endsIn(sample, suffix)) {
          return type.suffixed;
        }
      }
      if (type.suffixed == SeriesKind.COUNTER && endsIn(sample, CREATED)) {
        return SeriesKind.CREATED;
      }
    }
    clear();
    return SeriesKind.UNKNOWN;
  }

  private boolean isPrefixOf(ByteWriter text) {
    return text.size() >= name.size()
        && Arrays.equals(text.array(), 0, name.size(), name.array(), 0, name.size());
  }

  private boolean endsIn(ByteWriter sample, byte[] suffix) {
    return Arrays.equals(sample.array(), name.size(), sample.size(), suffix, 0, suffix.length);
  }
}
