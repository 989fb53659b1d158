package dev.weir.aggregator.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.engine.output.Metric;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.output.OutputTable;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.labels.Labels;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds or makes a sample's output, and settles what happens when their plans differ. */
final class OutputResolver {
  private final Sample sample;
  private final Labels labels = new Labels();
  private final ByteWriter encoded = new ByteWriter();
  private @Nullable Metric familyMetric;

  OutputResolver(Sample sample) {
    this.sample = sample;
  }

  void familyChanged() {
    familyMetric = null;
  }

  /** The output, ready for the sample; null if the sample was dropped. */
  @Nullable Output admitted() {
    Output output = findOrAdd();
    return output != null && admit(output) ? output : null;
  }

  /** The output if it is live and of the sample's kind. A stale marker starts nothing. */
  @Nullable Output live() {
    Output output = sample.shard.outputs.find(sample.reader);
    return output != null && output.isLive() && output.plan().meansTheSameAs(sample.plan())
        ? output
        : null;
  }

  /** The output, live or not; null if the sample was dropped. */
  @Nullable Output findOrAdd() {
    Output output = sample.shard.outputs.find(sample.reader);
    return output != null ? output : add();
  }

  /** Readies the output for the sample. Returns false if the sample was dropped. */
  boolean admit(Output output) {
    return output.accepts(sample.plan()) || reconcile(output);
  }

  private @Nullable Output add() {
    if (!sample.hasRoomForOutput()) {
      return null;
    }
    Metric metric = metric();
    sample.reader.outputLabels(labels);
    encoded.clear();
    labels.encode(encoded);
    long identity = sample.reader.identity();
    // Labels that a router sent in another order are still the same output.
    Output output = sample.shard.outputs.find(identity, metric, encoded);
    if (output == null) {
      output = new Output(identity, sample.slot, encoded.toArray(), metric, sample.plan());
      sample.shard.outputs.add(output);
    }
    return output;
  }

  private boolean reconcile(Output output) {
    Plan plan = sample.plan();
    if (output.isLive() && plan.meansTheSameAs(output.plan())) {
      Metric metric = metric();
      sample.shard.discount(output);
      output.replan(plan, metric);
      sample.shard.count(output);
      return true;
    }
    if (output.isLive() && !plan.supersedes(output.plan())) {
      sample.drop(DropReason.TYPE_CONFLICT, "it is being written as another type or aggregation");
      return false;
    }
    long floorMillis = sample.shard.outputs.sharedSeriesFloor(output, plan);
    if (floorMillis == OutputTable.TAKEN) {
      sample.drop(
          DropReason.TYPE_CONFLICT, "a histogram or summary and a plain series share a name");
      return false;
    }
    floorMillis = Math.max(floorMillis, sample.state.history.written.get(sample.slot));
    Metric metric = metric();
    sample.shard.discount(output);
    output.begin(plan, metric, floorMillis, sample.nowMillis);
    sample.shard.count(output);
    return true;
  }

  private Metric metric() {
    if (familyMetric == null) {
      sample.reader.outputLabels(labels);
      familyMetric =
          Metric.of(
              new SeriesInfo(
                  text(FamilyView.Field.TENANT),
                  Objects.requireNonNullElse(labels.get(Labels.NAME), ""),
                  sample.plan().seriesType(),
                  text(FamilyView.Field.HELP),
                  text(FamilyView.Field.UNIT)));
    }
    return familyMetric;
  }

  private String text(FamilyView.Field field) {
    FamilyView family = sample.reader.family();
    return new String(sample.reader.bytes(), family.offset(field), family.length(field), UTF_8);
  }
}
