package dev.weir.router.prometheus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Utf8;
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
  private static final byte[] JOB = "job".getBytes(US_ASCII);
  private static final byte[] INSTANCE = "instance".getBytes(US_ASCII);
  private static final long NAME_WORD = word(Labels.NAME);
  private static final long INSTANCE_WORD = word("instance");
  private static final long TYPE_WORD = word("__type__");
  private static final long QUANTILE_WORD = word("quantile");

  final RunLabel name = new RunLabel();
  final RunLabel job = new RunLabel();
  final RunLabel instance = new RunLabel();
  final PointKey key = new PointKey();
  boolean escapes;
  boolean hasQuantile;

  /** What a {@code __type__} label says. */
  FamilyType type = FamilyType.UNKNOWN;

  @Nullable String fault;
  // How much of the key came before the last of the name, the job and the instance.
  private int headBytes;

  void start() {
    name.startSeries();
    job.startSeries();
    instance.startSeries();
    key.start(escapes);
    headBytes = key.size();
    hasQuantile = false;
    type = FamilyType.UNKNOWN;
    fault = null;
  }

  /**
   * Returns whether that was the name, the job or the instance. As in Prometheus, a label with an
   * empty value is no label.
   */
  boolean add(byte[] bytes, int nameAt, int nameLength, int valueAt, int valueLength) {
    if (valueLength == 0) {
      return false;
    }
    if ((long) key.size() + nameLength + valueLength > MAX_BYTES) {
      fault = TOO_LONG;
      return false;
    }
    long word = nameLength == Long.BYTES ? Bytes.getLong(bytes, nameAt) : 0;
    RunLabel run;
    if (word == NAME_WORD) {
      run = name;
    } else if (word == INSTANCE_WORD) {
      run = instance;
    } else if (nameLength == JOB.length && isJob(bytes, nameAt)) {
      run = job;
    } else if (word == QUANTILE_WORD || word == TYPE_WORD) {
      // It bears on the series' type, so it must never get by in an unread tail.
      hasQuantile |= word == QUANTILE_WORD;
      type = word == TYPE_WORD ? FamilyType.named(bytes, valueAt, valueLength) : type;
      key.addLong(bytes, nameAt, nameLength, valueAt, valueLength);
      return false;
    } else {
      key.add(bytes, nameAt, nameLength, valueAt, valueLength);
      return false;
    }
    if (!run.give(bytes, valueAt, valueLength)) {
      fault = REPEATED;
    }
    headBytes = key.size();
    return true;
  }

  /** See {@link SeriesFeed#startWithTail}. Returns false if the tail is too long. */
  boolean replaceTail(byte[] bytes, int offset, int length) {
    if (length > MAX_BYTES - headBytes) {
      return false;
    }
    key.truncate(headBytes);
    key.addUnread(bytes, offset, length);
    return true;
  }

  void end() {
    name.endSeries();
    job.endSeries();
    instance.endSeries();
  }

  /** Whether a label bears on the series' type, so that the next series may have another. */
  boolean hasTyping() {
    return hasQuantile || type != FamilyType.UNKNOWN;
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
    for (int at = PointKey.FIRST; at < key.size(); at = key.next(at)) {
      int nameAt = key.nameAt(at);
      int length = key.nameLength(at);
      int valueAt = key.valueAt(at);
      sorted &= before < 0 || compareNames(before, at) < 0;
      before = at;
      int flags = needsEscaping(bytes, nameAt, length) ? 0 : Attributes.VERBATIM;
      into.add(bytes, nameAt, length, bytes, valueAt, key.next(at) - valueAt, flags);
    }
    return sorted || namesAreDistinct();
  }

  boolean needsEscaping(byte[] bytes, int offset, int length) {
    return escapes
        && !LabelSyntax.isLabelName(bytes, offset, length)
        && Utf8.isWellFormed(bytes, offset, length);
  }

  private boolean namesAreDistinct() {
    Set<String> names = new HashSet<>();
    for (int at = PointKey.FIRST; at < key.size(); at = key.next(at)) {
      if (!names.add(new String(key.array(), key.nameAt(at), key.nameLength(at), ISO_8859_1))) {
        return false;
      }
    }
    return true;
  }

  private int compareNames(int a, int b) {
    int inA = key.nameAt(a);
    int inB = key.nameAt(b);
    return Arrays.compareUnsigned(
        key.array(), inA, inA + key.nameLength(a), key.array(), inB, inB + key.nameLength(b));
  }

  private static boolean isJob(byte[] bytes, int at) {
    return bytes[at] == 'j' && bytes[at + 1] == 'o' && bytes[at + 2] == 'b';
  }

  private static long word(String eightLetters) {
    return Bytes.getLong(eightLetters.getBytes(US_ASCII), 0);
  }
}
