package dev.weir.cli.usage.book;

import dev.weir.cli.usage.report.Figures;
import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The series and samples of one metric, tenant, rule, pool or group. */
public class Account {
  private static final int OVERHEAD_BYTES = 400;

  private final DistinctWindow inputs = new DistinctWindow();
  // Apart, since each output is a sample for every interval of its own.
  private final Map<Long, DistinctWindow> outputsByInterval = new HashMap<>(2);
  private final HourlyDistinct hourlyInputs = new HourlyDistinct();
  private final HourlyDistinct hourlyOutputs = new HourlyDistinct();
  private final Rate samples = new Rate();
  private @Nullable Rate passedSamples;

  Account() {}

  void addInputs(FlowUsage usage, Span span) {
    inputs.add(usage.inputs());
    hourlyInputs.add(usage.inputs());
    samples.add(span, usage.samples());
  }

  void addOutputs(FlowUsage usage, FlowUsage.Outputs view, Span span) {
    long interval = view.view().intervalMillis();
    outputsByInterval.computeIfAbsent(interval, unused -> new DistinctWindow()).add(view.outputs());
    hourlyOutputs.add(view.outputs());
    if (interval == View.PASSED) {
      passedSamples = passedSamples == null ? new Rate() : passedSamples;
      passedSamples.add(span, usage.samples());
    }
  }

  void age() {
    inputs.age();
    outputsByInterval.values().removeIf(DistinctWindow::age);
  }

  void nextHour() {
    hourlyInputs.nextHour();
    hourlyOutputs.nextHour();
  }

  public boolean isActive() {
    return !inputs.isEmpty();
  }

  boolean isEmpty() {
    return !isActive() && hourlyInputs.isEmpty();
  }

  /** The lightest accounts go first when memory runs short. */
  long weight() {
    return inputSeries() + outputSeries();
  }

  public long inputSeries() {
    return inputs.estimate();
  }

  public long outputSeries() {
    return outputsByInterval.values().stream().mapToLong(DistinctWindow::estimate).sum();
  }

  public double samplesPerSecond(Span minute) {
    return samples.perSecond(minute);
  }

  public Figures figures(Span minute) {
    double written = passedSamples == null ? 0 : passedSamples.perSecond(minute);
    for (Map.Entry<Long, DistinctWindow> outputs : outputsByInterval.entrySet()) {
      if (outputs.getKey() != View.PASSED) {
        written += outputs.getValue().estimate() * 1000.0 / outputs.getKey();
      }
    }
    long outputs = outputSeries();
    return new Figures(
        inputSeries(),
        outputs,
        outputs,
        Figures.rounded(samplesPerSecond(minute)),
        Figures.rounded(written),
        hourlyInputs.thisHour(),
        hourlyOutputs.thisHour(),
        hourlyInputs.lastHour(),
        hourlyOutputs.lastHour());
  }

  long bytes() {
    long total = OVERHEAD_BYTES + Rate.BYTES * (passedSamples == null ? 1L : 2L);
    for (DistinctWindow outputs : outputsByInterval.values()) {
      total += outputs.bytes();
    }
    return total + inputs.bytes() + hourlyInputs.bytes() + hourlyOutputs.bytes();
  }
}
