package dev.weir.loadtest.fanout;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.ring.SlotSet;
import java.util.LongSummaryStatistics;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;

/** What a router sent to the aggregators of a ring. Safe on any thread. */
final class Tally {

  private final Frame frame = new Frame();
  private final ShareReader share = new ShareReader();
  private final Histogram frameBytes = new Histogram(3);
  private final long[] samplesByAggregator;
  private long bytes;
  private long misplacedSamples;
  private long announcements;
  private double total;

  /**
   * The figures of one phase.
   *
   * @param announcements times that a sender was named to an aggregator with none of its samples
   * @param leastLoad the samples of the least busy aggregator, as a share of the mean
   * @param misplacedSamples those sent to an aggregator that does not own them
   */
  record Summary(
      long samples,
      long bytes,
      long frames,
      long medianFrameBytes,
      long p99FrameBytes,
      long announcements,
      double leastLoad,
      double mostLoad,
      long misplacedSamples) {}

  Tally(int aggregators) {
    samplesByAggregator = new long[aggregators];
  }

  /** Counts a message as it travelled. */
  synchronized void count(MessageKind kind, int messageBytes) {
    bytes += messageBytes;
    if (kind == MessageKind.BRIEF || kind == MessageKind.SAMPLES) {
      frameBytes.recordValue(messageBytes);
    }
  }

  synchronized void read(int aggregator, SlotSet ownedSlots, ByteReader frames) {
    while (frames.remaining() > 0) {
      frame.read(frames);
      for (int at = frame.firstShare(); at < frame.end(); at = frame.shareAfter(at)) {
        share.wrap(frames.array(), at);
        readShare(aggregator, ownedSlots);
      }
    }
  }

  /** The sum of the samples' values. */
  synchronized long total() {
    return (long) total;
  }

  synchronized Summary summary() {
    LongSummaryStatistics load = LongStream.of(samplesByAggregator).summaryStatistics();
    return new Summary(
        load.getSum(),
        bytes,
        frameBytes.getTotalCount(),
        frameBytes.getValueAtPercentile(50),
        frameBytes.getValueAtPercentile(99),
        announcements,
        (double) load.getMin() / load.getAverage(),
        (double) load.getMax() / load.getAverage(),
        misplacedSamples);
  }

  private void readShare(int aggregator, SlotSet ownedSlots) {
    boolean senderWithoutSamples = false;
    for (int op = share.next(); op != Op.END; op = share.next()) {
      if (op == Op.SENDER) {
        announcements += senderWithoutSamples ? 1 : 0;
        senderWithoutSamples = true;
      } else if (op == Op.NUMBER || op == Op.WEIGHTED) {
        total += share.value();
        senderWithoutSamples = false;
        samplesByAggregator[aggregator]++;
        misplacedSamples += ownedSlots.contains(share.slot()) ? 0 : 1;
      }
    }
    announcements += senderWithoutSamples ? 1 : 0;
  }
}
