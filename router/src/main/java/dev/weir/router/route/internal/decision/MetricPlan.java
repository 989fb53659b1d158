package dev.weir.router.route.internal.decision;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.rules.Source;
import dev.weir.router.cache.Cached;
import dev.weir.router.route.plan.Interest;

/** One tenant's metric, and which labels the rules could ask its series about. */
public final class MetricPlan extends Cached {
  public final ByteWriter name = new ByteWriter(64);
  public final ByteWriter help = new ByteWriter(64);
  public final ByteWriter unit = new ByteWriter(16);
  final Interest interest = new Interest();
  public SampleType type = SampleType.GAUGE;
  public Source source = Source.OTLP;

  // As in Metric.
  boolean quantiles;
  boolean guessed;
  long learnedMillis;
  boolean retyped;

  /** Of the tenant and the name. */
  public long hash;

  /** Which series of a histogram it is, where those arrive apart. */
  public HistogramPart part = HistogramPart.NONE;

  /** As {@link #hash}, but equal for all the parts of a histogram. */
  public long wholeHash;

  /** Equal for equal interests. */
  long interestKey;
}
