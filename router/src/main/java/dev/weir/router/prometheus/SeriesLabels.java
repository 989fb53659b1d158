package dev.weir.router.prometheus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Utf8;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.labels.Labels;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.plan.LabelSyntax;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sorts one series' labels into its name, its sender and its point. The point's labels are packed
 * into a key, which the routing has usually seen on another metric or sender.
 */
final class SeriesLabels {
  static final String REPEATED = "it has two labels of one name";

  private static final int MAX_BYTES = 1 << 20;
  private static final String TOO_LONG = "its labels take more than 1 MiB";
  // The key is a byte that says whether names are escaped, then for each label two lengths, the
  // name and the value.
  private static final int FIRST_LABEL = 1;
  private static final int LENGTHS_BYTES = 2 * Integer.BYTES;
  private static final int SHORT_BYTES = 2 * Long.BYTES;
  private static final byte[] JOB = "job".getBytes(US_ASCII);
  private static final byte[] INSTANCE = "instance".getBytes(US_ASCII);
  private static final long NAME_WORD = word(Labels.NAME);
  private static final long INSTANCE_WORD = word("instance");
  private static final long QUANTILE_WORD = word("quantile");

  final RunLabel name = new RunLabel();
  final RunLabel job = new RunLabel();
  final RunLabel instance = new RunLabel();
  final ByteWriter key = new ByteWriter();
  boolean escapes;
  boolean hasQuantile;
  @Nullable String fault;

  void start() {
    name.startSeries();
    job.startSeries();
    instance.startSeries();
    key.clear();
    key.putBoolean(escapes);
    hasQuantile = false;
    fault = null;
  }

  /** As in Prometheus, a label with an empty value is no label. */
  void add(byte[] bytes, int nameAt, int nameLength, int valueAt, int valueLength) {
    if (valueLength == 0) {
      return;
    }
    if ((long) key.size() + nameLength + valueLength > MAX_BYTES) {
      fault = TOO_LONG;
      return;
    }
    RunLabel run = null;
    if (nameLength == Long.BYTES) {
      long word = Bytes.getLong(bytes, nameAt);
      run = word == NAME_WORD ? name : word == INSTANCE_WORD ? instance : null;
      hasQuantile |= word == QUANTILE_WORD;
    } else if (nameLength == JOB.length && isJob(bytes, nameAt)) {
      run = job;
    }
    if (run == null) {
      addToPoint(bytes, nameAt, nameLength, valueAt, valueLength);
    } else if (!run.give(bytes, valueAt, valueLength)) {
      fault = REPEATED;
    }
  }

  void end() {
    name.endSeries();
    job.endSeries();
    instance.endSeries();
  }

  boolean hasSender() {
    return job.value.size() + instance.value.size() > 0;
  }

  void describeSender(Attributes into) {
    into.add(INSTANCE, instance.value.array(), 0, instance.value.size(), Attributes.VERBATIM);
    into.add(JOB, job.value.array(), 0, job.value.size(), Attributes.VERBATIM);
  }

  /** Returns false if two labels have one name. */
  boolean describePoint(Attributes into) {
    byte[] bytes = key.array();
    boolean sorted = true;
    int before = -1;
    for (int at = FIRST_LABEL; at < key.size(); at = next(at)) {
      int nameAt = at + LENGTHS_BYTES;
      int length = nameLength(at);
      sorted &= before < 0 || compareNames(before, at) < 0;
      before = at;
      int flags = needsEscaping(bytes, nameAt, length) ? 0 : Attributes.VERBATIM;
      into.add(bytes, nameAt, length, bytes, nameAt + length, valueLength(at), flags);
    }
    return sorted || namesAreDistinct();
  }

  boolean needsEscaping(byte[] bytes, int offset, int length) {
    return escapes
        && !LabelSyntax.isLabelName(bytes, offset, length)
        && Utf8.isWellFormed(bytes, offset, length);
  }

  private void addToPoint(byte[] bytes, int nameAt, int nameLength, int valueAt, int valueLength) {
    int at = key.reserve(LENGTHS_BYTES + nameLength + valueLength + SHORT_BYTES);
    key.truncate(key.size() - SHORT_BYTES);
    byte[] into = key.array();
    Bytes.setLong(into, at, (long) valueLength << Integer.SIZE | nameLength);
    copy(bytes, nameAt, into, at + LENGTHS_BYTES, nameLength);
    copy(bytes, valueAt, into, at + LENGTHS_BYTES + nameLength, valueLength);
  }

  private boolean namesAreDistinct() {
    Set<String> names = new HashSet<>();
    for (int at = FIRST_LABEL; at < key.size(); at = next(at)) {
      if (!names.add(new String(key.array(), at + LENGTHS_BYTES, nameLength(at), ISO_8859_1))) {
        return false;
      }
    }
    return true;
  }

  private int compareNames(int a, int b) {
    int inA = a + LENGTHS_BYTES;
    int inB = b + LENGTHS_BYTES;
    return Arrays.compareUnsigned(
        key.array(), inA, inA + nameLength(a), key.array(), inB, inB + nameLength(b));
  }

  private int nameLength(int label) {
    return Bytes.getInt(key.array(), label);
  }

  private int valueLength(int label) {
    return Bytes.getInt(key.array(), label + Integer.BYTES);
  }

  private int next(int label) {
    return label + LENGTHS_BYTES + nameLength(label) + valueLength(label);
  }

  /**
   * May write {@link #SHORT_BYTES} however few are asked for. Most labels are so short that {@code
   * arraycopy} would spend longer on getting started.
   */
  private static void copy(byte[] from, int offset, byte[] into, int at, int length) {
    if (length <= SHORT_BYTES && offset <= from.length - SHORT_BYTES) {
      Bytes.setLong(into, at, Bytes.getLong(from, offset));
      Bytes.setLong(into, at + Long.BYTES, Bytes.getLong(from, offset + Long.BYTES));
    } else {
      System.arraycopy(from, offset, into, at, length);
    }
  }

  private static boolean isJob(byte[] bytes, int at) {
    return bytes[at] == 'j' && bytes[at + 1] == 'o' && bytes[at + 2] == 'b';
  }

  private static long word(String eightLetters) {
    return Bytes.getLong(eightLetters.getBytes(US_ASCII), 0);
  }
}
