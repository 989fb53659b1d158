package dev.weir.aggregator.write;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives each series to the writers of the stores that take it. */
final class FanOut implements SeriesWriter {
  /**
   * One store's part in a flush.
   *
   * @param writer null if the store has this flush already
   * @param match null if it takes every series
   */
  record Branch(@Nullable SeriesWriter writer, @Nullable Predicate<Labels> match) {}

  private final Branch[] branches;
  private final boolean selective;
  private final Drops drops;
  private final Labels decoded = new Labels();

  // Of the open series.
  private final SeriesWriter[] writers;
  private int count;
  private boolean taken;

  private FanOut(List<Branch> branches, Drops drops) {
    this.branches = branches.toArray(Branch[]::new);
    this.selective = branches.stream().anyMatch(branch -> branch.match() != null);
    this.drops = drops;
    this.writers = new SeriesWriter[branches.size()];
  }

  static SeriesWriter of(List<Branch> branches, Drops drops) {
    SeriesWriter only =
        branches.size() == 1 && branches.get(0).match() == null ? branches.get(0).writer() : null;
    return only != null ? only : new FanOut(branches, drops);
  }

  @Override
  public void series(SeriesInfo info, byte[] labels, int offset, int length, long startMillis) {
    if (selective) {
      decoded.clear();
      decoded.putEncoded(labels, offset, length);
    }
    count = 0;
    taken = !selective;
    for (Branch branch : branches) {
      if (branch.match() == null || branch.match().test(decoded)) {
        taken = true;
        if (branch.writer() != null) {
          writers[count++] = branch.writer();
          branch.writer().series(info, labels, offset, length, startMillis);
        }
      }
    }
  }

  @Override
  public void sample(long timeMillis, double value) {
    countIfUntaken();
    for (int i = 0; i < count; i++) {
      writers[i].sample(timeMillis, value);
    }
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    countIfUntaken();
    for (int i = 0; i < count; i++) {
      writers[i].histogram(timeMillis, point);
    }
  }

  @Override
  public void stale(long timeMillis, boolean histogram) {
    for (int i = 0; i < count; i++) {
      writers[i].stale(timeMillis, histogram);
    }
  }

  @Override
  public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {
    for (int i = 0; i < count; i++) {
      writers[i].exemplar(timeMillis, value, labels, offset, length);
    }
  }

  private void countIfUntaken() {
    if (!taken && drops.count(DropReason.NO_STORE, 1)) {
      drops.example(DropReason.NO_STORE, decoded.toString());
    }
  }
}
