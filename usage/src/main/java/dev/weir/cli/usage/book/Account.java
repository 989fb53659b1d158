package dev.weir.cli.usage.book;

import dev.weir.cli.usage.report.Figures;
import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The series and samples of one metric, tenant, rule, pool or group. */
public class Account {
  private static final int OVERHEAD_BYTES = 400;

  private final StoredSeries inputs = new StoredSeries();
  // Apart, since each output is a sample for every interval of its own.
  private final Map<Long, StoredSeries> outputsByInterval = new HashMap<>(2);
  private final Rate samples = new Rate();
  private @Nullable Rate passedSamples;
  // For a rule that is a preview, which version of it the outputs are of; otherwise 0.
  private long preview;

  Account() {}

  void addInputs(FlowUsage usage, Widths widths, Span span) {
    inputs.add(usage.inputs(), widths.ofInput());
    samples.add(span, usage.samples() * widths.ofInput());
  }

  void addOutputs(FlowUsage usage, FlowUsage.Outputs view, Widths widths, Span span) {
    long interval = view.view().intervalMillis();
    long version = view.view().isPreview() ? interval : 0;
    if (version != preview) {
      preview = version;
      outputsByInterval.clear();
    }
    int width = widths.of(view.view());
    outputsByInterval
        .computeIfAbsent(interval, unused -> new StoredSeries())
        .add(view.outputs(), width);
    if (interval == View.PASSED) {
      passedSamples = passedSamples == null ? new Rate() : passedSamples;
      passedSamples.add(span, usage.samples() * width);
    }
  }

  final void changeWidth(int from, int to) {
    inputs.changeWidth(from, to);
    outputsByInterval.values().forEach(outputs -> outputs.changeWidth(from, to));
  }

  void age() {
    inputs.age();
    outputsByInterval.values().forEach(StoredSeries::age);
    outputsByInterval.values().removeIf(StoredSeries::isEmpty);
  }

  void nextHour() {
    inputs.nextHour();
    outputsByInterval.values().forEach(StoredSeries::nextHour);
  }

  public boolean isActive() {
    return inputs.isActive();
  }

  boolean isEmpty() {
    return inputs.isEmpty();
  }

  /** The lightest accounts go first when memory runs short. */
  long weight() {
    return inputSeries() + outputSeries();
  }

  public long inputSeries() {
    return inputs.series();
  }

  public long outputSeries() {
    return ofOutputs(StoredSeries::series);
  }

  /** The series that a limit of so many outputs comes to, where a histogram is one output. */
  public long seriesWithin(long limit) {
    long places = ofOutputs(StoredSeries::places);
    return limit >= places
        ? Math.max(limit, outputSeries())
        : Math.round((double) limit / places * outputSeries());
  }

  public double samplesPerSecond(Span minute) {
    return samples.perSecond(minute);
  }

  public Figures figures(Span minute) {
    double written = passedSamples == null ? 0 : passedSamples.perSecond(minute);
    for (Map.Entry<Long, StoredSeries> outputs : outputsByInterval.entrySet()) {
      if (outputs.getKey() != View.PASSED) {
        written += outputs.getValue().series() * 1000.0 / outputs.getKey();
      }
    }
    long outputs = outputSeries();
    return new Figures(
        inputSeries(),
        outputs,
        outputs,
        Figures.rounded(samplesPerSecond(minute)),
        Figures.rounded(written),
        inputs.thisHour(),
        ofOutputs(StoredSeries::thisHour),
        inputs.lastHour(),
        ofOutputs(StoredSeries::lastHour));
  }

  long bytes() {
    long rates = Rate.BYTES * (passedSamples == null ? 1L : 2L);
    return OVERHEAD_BYTES + rates + inputs.bytes() + ofOutputs(StoredSeries::bytes);
  }

  private long ofOutputs(ToLongFunction<StoredSeries> figure) {
    return outputsByInterval.values().stream().mapToLong(figure).sum();
  }
}
