package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.CounterDeltas.Content;
import dev.weir.aggregator.engine.ReplicaElection.Outcome;
import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Kind;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.internal.HistogramPart;

/** Puts the sample being folded to its series' {@link ReplicaElection}. For one thread. */
final class ReplicaFilter {
  final ReplicaElection election = new ReplicaElection();

  private final Sample sample;
  private final OutputResolver resolver;
  private final CounterDeltas deltas;
  private final GaugeFolder gauges;

  ReplicaFilter(Sample sample, OutputResolver resolver, CounterDeltas deltas, GaugeFolder gauges) {
    this.sample = sample;
    this.resolver = resolver;
    this.deltas = deltas;
    this.gauges = gauges;
  }

  /** Whether a sample that is not judged by a row is to be folded. */
  boolean admits() {
    // Whatever would have this sample folded again later must come before the election changes.
    Output output = sample.isStale() ? resolver.live() : resolver.findOrAdd();
    if (output == null) {
      return sample.isStale();
    }
    if (!sample.isStale() && resolver.admittedForRow(output) == null) {
      return false;
    }
    sample.overflows = false;
    election.describe(sample);
    boolean counts = hear(output) != Outcome.IGNORED;
    if (election.formerReplica() != sample.traits.replica) {
      // A standby has a value only if it came through a router that knew nothing of replicas.
      gauges.remove(output, counts ? election.formerSeries() : sample.reader.series(), counts);
    }
    return counts;
  }

  /** For a cumulative point that its own row has taken. */
  Outcome judge(Output output, double size, boolean startsAfresh) {
    if (sample.traits.replica == 0) {
      return Outcome.COUNTS;
    }
    election.describe(sample);
    election.point.size = size;
    election.point.startsAfresh = startsAfresh;
    return hear(output);
  }

  private Outcome hear(Output output) {
    // The passed parts of a histogram keep their own times, so they must all be one replica's.
    long key =
        sample.traits.part != HistogramPart.NONE && sample.plan().kind() == Kind.PASSED
            ? Content.REPLICAS.key(
                sample.reader.seriesBase() - sample.traits.replica, ~sample.reader.placement())
            : Content.REPLICAS.key(sample.inputSeries(), sample.reader.identity());
    int row = deltas.sharedRow(key, output);
    if (row == RowTable.NONE) {
      sample.drop(DropReason.INPUT_SERIES_LIMIT, "no room to tell its replicas apart");
      return Outcome.IGNORED;
    }
    return election.hear(sample.shard, row);
  }
}
