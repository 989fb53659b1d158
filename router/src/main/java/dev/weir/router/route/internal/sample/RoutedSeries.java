package dev.weir.router.route.internal.sample;

import dev.weir.router.cache.LongList;
import dev.weir.router.route.internal.usage.UsageRecorder;

/**
 * Where the samples of the current series go, and of the series that were kept. Each is a header,
 * then its <i>targets</i>, then the positions of the rules that it matches.
 */
public final class RoutedSeries {
  /** The handle of a target to which no delta has been written. */
  static final long NO_HANDLE = -1;

  private static final int HASH = 0;
  private static final int LOSSES = 1;
  private static final int TARGET_COUNT = 2;
  private static final int RULE_COUNT = 3;
  private static final int LINE = 4;
  private static final int HEADER = 5;

  private static final int IDS = 0;
  private static final int KIND = 1;
  private static final int HANDLE = 2;
  private static final int HANDLE_NANOS = 3;
  private static final int TARGET = 4;

  private final LongList cells = new LongList();
  private int keptEnd;
  private int at;

  // The current series' header, which is written out only if the series is kept.
  private long hash;
  private long losses;
  private int targetCount;
  private int ruleCount;
  private int line;

  public void clear() {
    keptEnd = 0;
    start(0, 0);
  }

  /** Begins a series in place of the current one, unless that was kept. */
  public void start(long seriesHash, long seriesLosses) {
    cells.truncate(keptEnd);
    at = cells.reserve(HEADER);
    hash = seriesHash;
    losses = seriesLosses;
    targetCount = 0;
    ruleCount = 0;
    line = UsageRecorder.NO_LINE;
  }

  public void addTarget(int family, int labelSet, int sampleKind) {
    int target = cells.reserve(TARGET);
    cells.set(target + IDS, (long) family << 32 | labelSet);
    cells.set(target + KIND, sampleKind);
    targetCount++;
  }

  /** Comes after the targets. */
  public void addRule(int position) {
    cells.add(position);
    ruleCount++;
  }

  public void addLosses(long more) {
    losses |= more;
  }

  public int keep() {
    if (!isKept()) {
      keptEnd = cells.size();
      cells.set(at + HASH, hash);
      cells.set(at + LOSSES, losses);
      cells.set(at + TARGET_COUNT, targetCount);
      cells.set(at + RULE_COUNT, ruleCount);
      cells.set(at + LINE, line);
      for (int i = 0; i < targetCount; i++) {
        setHandle(i, 0, NO_HANDLE);
      }
    }
    return at;
  }

  public boolean isKept() {
    return at < keptEnd;
  }

  public void select(int kept) {
    at = kept;
    hash = cells.get(at + HASH);
    losses = cells.get(at + LOSSES);
    targetCount = cells.getInt(at + TARGET_COUNT);
    ruleCount = cells.getInt(at + RULE_COUNT);
    line = cells.getInt(at + LINE);
  }

  public long hash() {
    return hash;
  }

  /** Where the {@link UsageRecorder} counts its samples. */
  public int line() {
    return line;
  }

  public void setLine(int newLine) {
    line = newLine;
  }

  public long losses() {
    return losses;
  }

  public int targetCount() {
    return targetCount;
  }

  public int ruleCount() {
    return ruleCount;
  }

  public int rule(int index) {
    return cells.getInt(target(targetCount()) + index);
  }

  public int family(int target) {
    return (int) (cells.get(target(target) + IDS) >>> 32);
  }

  public int labelSet(int target) {
    return cells.getInt(target(target) + IDS);
  }

  /** See {@code SampleKind}. */
  public int kind(int target) {
    return cells.getInt(target(target) + KIND);
  }

  /** The writer's handle of the delta that was last written to a target, if it had this time. */
  long handle(int target, long timeNanos) {
    int fields = target(target);
    return cells.get(fields + HANDLE_NANOS) == timeNanos ? cells.get(fields + HANDLE) : NO_HANDLE;
  }

  void setHandle(int target, long timeNanos, long handle) {
    cells.set(target(target) + HANDLE, handle);
    cells.set(target(target) + HANDLE_NANOS, timeNanos);
  }

  private int target(int index) {
    return at + HEADER + index * TARGET;
  }
}
