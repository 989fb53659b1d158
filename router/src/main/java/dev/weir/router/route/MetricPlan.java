package dev.weir.router.route;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Source;
import dev.weir.router.cache.Cached;
import dev.weir.router.route.plan.Interest;

/** One tenant's metric, and which labels the rules could ask its series about. */
final class MetricPlan extends Cached {
  final ByteWriter name = new ByteWriter(64);
  final ByteWriter help = new ByteWriter(64);
  final ByteWriter unit = new ByteWriter(16);
  final Interest interest = new Interest();
  SampleType type = SampleType.GAUGE;
  Source source = Source.OTLP;

  /** Of the tenant and the name. */
  long hash;

  /** Equal for equal interests. */
  long interestKey;
}
