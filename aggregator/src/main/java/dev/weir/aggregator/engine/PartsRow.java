package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.internal.HistogramPart;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A view of the row that ties together the series of one sender's classic histogram. Each series
 * has its own row, with the value that was last counted. This one lists them, and holds the
 * <i>reports</i> that wait for more of their parts.
 *
 * <p>The row's point is a header, the parts, and room for at least one report. Buckets come by
 * rising bound, then the count, then the sum. A report is its fields, then a value or NaN for each
 * part.
 */
final class PartsRow {
  static final int NONE = -1;

  /** Enough for a backlog that one of Prometheus's shards delivers before the others. */
  static final int MAX_REPORTS = 64;

  /** The header, after the mark and the counts. Each field takes 8 bytes. */
  enum Field {
    /** The time of the first report that was folded since any reset, or 0. */
    FIRST_NANOS,
    /** The key of the replicas' row. */
    REPLICAS_KEY,
    REPLICA,
    FAILOVER_MILLIS
  }

  /** Of 8 bytes each. */
  enum ReportField {
    TIME_NANOS,
    HEARD_MILLIS,
    /** When to stop waiting. */
    DUE_MILLIS,
    /** 1 if it came after {@code max_lateness}. */
    TOO_LATE
  }

  /** The row's start while any report waits, so that such rows can be found without a list. */
  static final int WAITING = 0x57414954;

  /** A flag of the whole: its first report counted in full. */
  static final int BORN_WHOLE = 1;

  /** A flag of the whole: some part was being counted before this row was made. */
  static final int ADOPTED = 1 << 1;

  /** A flag of a part: its row holds a first value, which has yet to be folded. */
  static final int NEW = 1 << 2;

  /** A flag of a new part: by itself, it would count in full. */
  static final int YOUNG = 1 << 3;

  /** A flag of a part: its row's value is not that of its time, as when kept valid. */
  static final int RAISED = 1 << 4;

  /** A flag of a part: it was waited for in vain, and is not waited for again until it is back. */
  static final int ABSENT = 1 << 5;

  // No histogram's point begins like this: as a count it is NaN.
  private static final long MARK = 0x7ff8_5041_5254_5301L;
  private static final int KIND_MASK = 3;
  private static final HistogramPart[] KINDS = HistogramPart.values();

  private static final int START = 8;
  private static final int PARTS = 12;
  private static final int REPORTS = 14;
  private static final int FLAGS = 15;
  private static final int FIELDS = 16;
  private static final int HEADER_BYTES = FIELDS + Field.values().length * Long.BYTES;
  private static final int PART_BYTES = Long.BYTES + 1 + Integer.BYTES;
  private static final int REPORT_FIELD_BYTES = ReportField.values().length * Long.BYTES;

  private final ByteReader point = new ByteReader();
  private final ByteWriter next = new ByteWriter();
  private @Nullable Shard shard;
  private int row;
  private byte[] bytes = Bytes.EMPTY;
  private int at;
  private int parts;

  /** Returns false if the row is not of this kind, as a new one is not. */
  boolean wrap(Shard ofShard, int wrapped) {
    shard = ofShard;
    row = wrapped;
    ofShard.rows.readPoint(wrapped, point);
    bytes = point.array();
    at = point.position();
    boolean valid = point.remaining() >= HEADER_BYTES && Bytes.getLong(bytes, at) == MARK;
    parts = valid ? Bytes.getU16(bytes, at + PARTS) : 0;
    return valid;
  }

  /** Makes the row that of a histogram without parts, whose rows have this start. */
  void create(int start) {
    next.clear();
    next.reserve(HEADER_BYTES + REPORT_FIELD_BYTES);
    Arrays.fill(next.array(), 0, next.size(), (byte) 0);
    Bytes.setLong(next.array(), 0, MARK);
    Bytes.setInt(next.array(), START, start);
    replace();
  }

  Shard shard() {
    return Objects.requireNonNull(shard);
  }

  int row() {
    return row;
  }

  int start() {
    return Bytes.getInt(bytes, at + START);
  }

  long get(Field field) {
    return Bytes.getLong(bytes, at + FIELDS + field.ordinal() * Long.BYTES);
  }

  void set(Field field, long value) {
    Bytes.setLong(bytes, at + FIELDS + field.ordinal() * Long.BYTES, value);
  }

  boolean is(int flag) {
    return (bytes[at + FLAGS] & flag) != 0;
  }

  void mark(int flag) {
    bytes[at + FLAGS] |= (byte) flag;
  }

  int parts() {
    return parts;
  }

  int findPart(long key) {
    for (int part = 0; part < parts; part++) {
      if (key(part) == key) {
        return part;
      }
    }
    return NONE;
  }

  /** The part's own row, or {@link RowTable#NONE} if that has left the memory. */
  int rowOf(int part) {
    return shard().rows.findAgain(key(part), start());
  }

  long key(int part) {
    return Bytes.getLong(bytes, partAt(part));
  }

  HistogramPart kind(int part) {
    return KINDS[bytes[partAt(part) + Long.BYTES] & KIND_MASK];
  }

  boolean partIs(int part, int flag) {
    return (bytes[partAt(part) + Long.BYTES] & flag) != 0;
  }

  void markPart(int part, int flags, boolean on) {
    int place = partAt(part) + Long.BYTES;
    bytes[place] = (byte) (on ? bytes[place] | flags : bytes[place] & ~flags);
  }

  /** Half of its output's identity: enough to find that within its slot. */
  int lowIdentity(int part) {
    return Bytes.getInt(bytes, partAt(part) + Long.BYTES + 1);
  }

  void insertPart(int part, long key, HistogramPart kind, Output output) {
    rewrite(part, 1);
    Bytes.setLong(bytes, partAt(part), key);
    bytes[partAt(part) + Long.BYTES] = (byte) kind.ordinal();
    Bytes.setInt(bytes, partAt(part) + Long.BYTES + 1, (int) output.identity());
    for (int report = 0; report < reports(); report++) {
      setValue(report, part, Double.NaN);
    }
  }

  void removePart(int part) {
    rewrite(part, -1);
  }

  /** How many wait, in the order in which they are to be folded. */
  int reports() {
    return bytes[at + REPORTS];
  }

  long get(int report, ReportField field) {
    return Bytes.getLong(bytes, reportAt(report) + field.ordinal() * Long.BYTES);
  }

  void set(int report, ReportField field, long value) {
    Bytes.setLong(bytes, reportAt(report) + field.ordinal() * Long.BYTES, value);
  }

  /** NaN if the part has not come. */
  double value(int report, int part) {
    return Bytes.getDouble(bytes, valueAt(report, part));
  }

  void setValue(int report, int part, double value) {
    Bytes.setDouble(bytes, valueAt(report, part), value);
  }

  /** Adds a report without values, whose fields the caller sets. */
  void insertReport(int report) {
    int reports = reports();
    if (reports > 0) {
      next.clear();
      copy(at, reportAt(report));
      next.reserve(reportAt(1) - reportAt(0));
      copy(reportAt(report), reportAt(reports));
      replace();
    }
    setReports(reports + 1);
    for (int part = 0; part < parts; part++) {
      setValue(report, part, Double.NaN);
    }
  }

  void removeFirstReport() {
    int reports = reports();
    if (reports > 1) {
      next.clear();
      copy(at, reportAt(0));
      copy(reportAt(1), reportAt(reports));
      replace();
    }
    setReports(reports - 1);
  }

  private void setReports(int reports) {
    bytes[at + REPORTS] = (byte) reports;
    shard().rows.setStart(row, reports > 0 ? WAITING : 0);
    shard().mayHaveWaitingReports |= reports > 0;
  }

  /** Makes room for one part more before this one, or takes this one out. */
  private void rewrite(int part, int more) {
    int resumed = more > 0 ? part : part + 1;
    next.clear();
    copy(at, partAt(part));
    next.reserve(more > 0 ? PART_BYTES : 0);
    copy(partAt(resumed), partAt(parts));
    for (int report = 0; report < Math.max(1, reports()); report++) {
      copy(reportAt(report), valueAt(report, part));
      next.reserve(more > 0 ? Double.BYTES : 0);
      copy(valueAt(report, resumed), reportAt(report + 1));
    }
    Bytes.setU16(next.array(), PARTS, parts + more);
    replace();
    if (more > 0 && reports() == 0) {
      setValue(0, part, Double.NaN);
    }
  }

  private void copy(int from, int to) {
    next.put(bytes, from, to - from);
  }

  private void replace() {
    shard().setPoint(row, next.array(), 0, next.size());
    wrap(shard(), row);
  }

  private int partAt(int part) {
    return at + HEADER_BYTES + part * PART_BYTES;
  }

  private int reportAt(int report) {
    return partAt(parts) + report * (REPORT_FIELD_BYTES + parts * Double.BYTES);
  }

  private int valueAt(int report, int part) {
    return reportAt(report) + REPORT_FIELD_BYTES + part * Double.BYTES;
  }
}
