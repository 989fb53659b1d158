package dev.weir.aggregator.engine.rollup;

import static java.util.Objects.requireNonNull;

import dev.weir.aggregator.engine.cell.ClassicBuckets;
import dev.weir.aggregator.engine.cell.ExponentialBuckets;
import dev.weir.aggregator.engine.internal.LabelSource;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Recipe;
import org.jspecify.annotations.Nullable;

/** The output and window being closed, and where they are written. One per shard, reused. */
public final class Closing {
  // Scratch space, so that outputs need none of their own.
  final HistogramPoint point = new HistogramPoint();
  final ByteReader reader = new ByteReader();
  final ClassicBuckets classic = new ClassicBuckets();
  final ExponentialBuckets exponential = new ExponentialBuckets();
  final GaugeValues gaugeValues = new GaugeValues();
  final NumberSteps steps = new NumberSteps();

  private final PartLabels parts = new PartLabels();
  private final ByteWriter labels = new ByteWriter();
  private long gaugeHoldMillis;
  private @Nullable SeriesWriter writer;
  private @Nullable SeriesInfo info;
  private @Nullable Plan plan;
  // Null once the labels have been spelled out, which an output that writes nothing is spared.
  private @Nullable LabelSource source;
  private long previousMillis;
  private long endMillis;

  public Closing(long gaugeHoldMillis) {
    this.gaugeHoldMillis = gaugeHoldMillis;
  }

  public void gaugeHoldMillis(long millis) {
    gaugeHoldMillis = millis;
  }

  public void writeTo(@Nullable SeriesWriter target) {
    writer = target;
  }

  public void output(SeriesInfo outputInfo, byte[] outputLabels, Plan outputPlan) {
    output(outputInfo, out -> out.put(outputLabels), outputPlan);
  }

  public void output(SeriesInfo outputInfo, LabelSource outputLabels, Plan outputPlan) {
    info = outputInfo;
    source = outputLabels;
    plan = outputPlan;
  }

  /** The window covers the time after {@code previous}, up to and including {@code end}. */
  public void window(long previous, long end) {
    previousMillis = previous;
    endMillis = end;
  }

  long previousMillis() {
    return previousMillis;
  }

  long endMillis() {
    return endMillis;
  }

  long gaugeHoldMillis() {
    return gaugeHoldMillis;
  }

  Recipe recipe() {
    return requireNonNull(plan).recipe();
  }

  /** Opens the series that has the output's own name and labels. */
  SeriesWriter open(long startMillis) {
    return openSeries(labels(), startMillis);
  }

  /**
   * Opens one series of a classic histogram or summary; {@code number} is its bound or quantile.
   */
  SeriesWriter open(Part part, double number, long startMillis) {
    return openSeries(parts.of(labels(), part, number), startMillis);
  }

  private ByteWriter labels() {
    if (source != null) {
      labels.clear();
      source.writeLabels(labels);
      source = null;
    }
    return labels;
  }

  private SeriesWriter openSeries(ByteWriter encoded, long startMillis) {
    SeriesWriter target = requireNonNull(writer);
    target.series(requireNonNull(info), encoded.array(), 0, encoded.size(), startMillis);
    return target;
  }
}
