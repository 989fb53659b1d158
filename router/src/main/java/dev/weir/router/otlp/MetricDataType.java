package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import dev.weir.common.frame.SampleType;
import org.jspecify.annotations.Nullable;

/** The kinds of data that a {@code Metric} can hold, and the numbers of their points' fields. */
enum MetricDataType {
  GAUGE(5, 7, 5, 8),
  SUM(7, 7, 5, 8),
  HISTOGRAM(9, 9, 8, 10),
  EXPONENTIAL(10, 1, 11, 10),
  SUMMARY(11, 7, 0, 8);

  private static final MetricDataType[] ALL = values();

  final int dataTag;
  final int attributeTag;
  final int exemplarTag;
  final int flagsTag;

  MetricDataType(int dataField, int attributeField, int exemplarField, int flagsField) {
    dataTag = dataField << 3 | SIZED;
    attributeTag = attributeField << 3 | SIZED;
    // A summary has no exemplars. Its tag is then one that is always taken for something else.
    exemplarTag = exemplarField == 0 ? attributeTag : exemplarField << 3 | SIZED;
    flagsTag = flagsField << 3 | VARINT;
  }

  static @Nullable MetricDataType ofTag(int tag) {
    for (MetricDataType shape : ALL) {
      if (shape.dataTag == tag) {
        return shape;
      }
    }
    return null;
  }

  boolean hasTemporality() {
    return this != GAUGE && this != SUMMARY;
  }

  SampleType type(boolean delta, boolean monotonic) {
    return switch (this) {
      case GAUGE -> SampleType.GAUGE;
      case SUM -> monotonic ? counter(delta) : level(delta);
      case HISTOGRAM -> delta ? SampleType.DELTA_HISTOGRAM : SampleType.CUMULATIVE_HISTOGRAM;
      case EXPONENTIAL -> delta ? SampleType.DELTA_EXPONENTIAL : SampleType.CUMULATIVE_EXPONENTIAL;
      case SUMMARY -> SampleType.SUMMARY;
    };
  }

  PrometheusNames.Ending ending(boolean monotonic) {
    if (this == GAUGE) {
      return PrometheusNames.Ending.RATIO;
    }
    return this == SUM && monotonic ? PrometheusNames.Ending.TOTAL : PrometheusNames.Ending.NONE;
  }

  private static SampleType counter(boolean delta) {
    return delta ? SampleType.DELTA_COUNTER : SampleType.CUMULATIVE_COUNTER;
  }

  private static SampleType level(boolean delta) {
    return delta ? SampleType.DELTA_GAUGE : SampleType.GAUGE;
  }
}
