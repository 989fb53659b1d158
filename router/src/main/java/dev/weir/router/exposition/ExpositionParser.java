package dev.weir.router.exposition;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.labels.Labels;
import dev.weir.router.lines.Text;
import org.jspecify.annotations.Nullable;

/**
 * Steps through a page's samples. It never throws: a bad line is a sample with a {@link #fault}.
 * What it returns is reused, and holds until the next step.
 */
public final class ExpositionParser {
  /** The time of a sample or an exemplar that states none. */
  public static final long NO_TIME = 0;

  private static final byte[] NAME = Text.of(Labels.NAME);
  // Far above any limit on labels; it keeps one absurd line from taking quadratic time.
  private static final int MAX_LABELS = 1024;
  private static final long MAX_MILLIS = Long.MAX_VALUE / 1_000_000;
  private static final long BAD_TIME = -1;

  private final Cursor line = new Cursor();
  private final FamilyComments family = new FamilyComments();
  private final PageComments comments = new PageComments();
  private final ByteWriter name = new ByteWriter();
  private final ByteWriter key = new ByteWriter();
  private final ByteWriter text = new ByteWriter();
  private final Labels labels = new Labels();
  private final Labels exemplarLabels = new Labels();

  private byte[] page = Bytes.EMPTY;
  private int pageLength;
  private boolean openMetrics;
  private int lineFrom;
  private int lineTo;
  private int lineNumber;

  private @Nullable String fault;
  private SeriesKind kind = SeriesKind.UNKNOWN;
  private double value;
  private long timeMillis;
  private boolean hasExemplar;
  private double exemplarValue;
  private long exemplarMillis;

  /** The formats differ in the unit of time: seconds in OpenMetrics, and otherwise milliseconds. */
  public void reset(byte[] newPage, int length, boolean isOpenMetrics) {
    page = newPage;
    pageLength = length;
    openMetrics = isOpenMetrics;
    lineTo = -1;
    lineNumber = 0;
    family.clear();
    comments.reset(newPage, length);
  }

  /** Moves to the next line that is not blank or a comment. Returns false at the page's end. */
  public boolean next() {
    while (lineTo + 1 < pageLength) {
      lineFrom = lineTo + 1;
      lineTo = Text.find(page, lineFrom, pageLength, '\n');
      lineNumber++;
      line.wrap(page, lineFrom, lineTo);
      if (line.takes('#')) {
        line.word();
        family.comment(line);
      } else if (!line.atEnd()) {
        fault = readSample();
        return true;
      }
    }
    return false;
  }

  /** What is wrong with the line. If anything is, only {@link #where} has meaning. */
  public @Nullable String fault() {
    return fault;
  }

  /** The line's number and its start, for a message. */
  public String where() {
    return "line " + lineNumber + ": " + Text.show(page, lineFrom, lineTo);
  }

  /** With the name. The caller may change them. */
  public Labels labels() {
    return labels;
  }

  public SeriesKind kind() {
    return kind;
  }

  /** The name in the comments that cover the sample; empty if none do. */
  public ByteWriter family() {
    return family.name;
  }

  public ByteWriter help() {
    return family.help;
  }

  public ByteWriter unit() {
    return family.unit;
  }

  public double value() {
    return value;
  }

  public long timeMillis() {
    return timeMillis;
  }

  /** A malformed exemplar is left out, and its sample kept. */
  public boolean hasExemplar() {
    return hasExemplar;
  }

  public Labels exemplarLabels() {
    return exemplarLabels;
  }

  public double exemplarValue() {
    return exemplarValue;
  }

  public long exemplarMillis() {
    return exemplarMillis;
  }

  private @Nullable String readSample() {
    labels.clear();
    name.clear();
    if (!line.sees('{') && !line.name(true, name)) {
      return "expected a metric's name";
    }
    String ofLabels = line.takes('{') ? readLabels(labels) : null;
    if (ofLabels != null) {
      return ofLabels;
    }
    if (name.size() == 0 || labels.indexOf(NAME) >= 0) {
      return "the metric must be named once";
    }
    labels.put(NAME, name.array(), 0, name.size());
    if (!line.readNumber()) {
      return "the value is not a number";
    }
    value = line.number();
    timeMillis = readTime(openMetrics);
    if (timeMillis == BAD_TIME) {
      return "the timestamp is not a time in Unix " + (openMetrics ? "seconds" : "milliseconds");
    }
    if (!line.atEnd() && !line.sees('#')) {
      return "there is text after the timestamp";
    }
    hasExemplar = line.takes('#') && readExemplar();
    kind = family.kindOf(name);
    if (!family.hasType()) {
      kind = comments.kindOf(name, family);
    }
    return null;
  }

  /** Reads from after the opening brace. A quoted text that stands alone is the metric's name. */
  private @Nullable String readLabels(Labels into) {
    while (!line.takes('}')) {
      boolean mayBeName = name.size() == 0 && line.sees('"');
      if (!line.name(mayBeName, key)) {
        return "expected a label's name or }";
      }
      if (mayBeName && !line.sees('=')) {
        name.put(key.array(), 0, key.size());
      } else if (!line.takes('=') || !line.quoted(text)) {
        return "expected =\"value\" after a label's name";
      } else if (into.indexOf(key.array(), 0, key.size()) >= 0) {
        return "a label is given twice";
      } else if (into.size() == MAX_LABELS || key.size() + text.size() > Labels.MAX_BYTES) {
        return "the labels are far too many or too long";
      } else {
        into.put(key.array(), 0, key.size(), text.array(), 0, text.size());
      }
      if (!line.takes(',') && !line.sees('}')) {
        return "expected , or } after a label";
      }
    }
    return null;
  }

  private boolean readExemplar() {
    exemplarLabels.clear();
    if (!line.takes('{') || readLabels(exemplarLabels) != null || !line.readNumber()) {
      return false;
    }
    exemplarValue = line.number();
    exemplarMillis = readTime(true);
    return exemplarMillis != BAD_TIME && line.atEnd();
  }

  private long readTime(boolean inSeconds) {
    if (line.atEnd() || line.sees('#')) {
      return NO_TIME;
    }
    double millis = line.readNumber() ? line.number() * (inSeconds ? 1000 : 1) : Double.NaN;
    if (openMetrics && millis <= 0 && millis > Double.NEGATIVE_INFINITY) {
      // Valid there, but no window or store has a place for it.
      return NO_TIME;
    }
    return millis >= 0 && millis < (double) MAX_MILLIS ? Math.round(millis) : BAD_TIME;
  }
}
