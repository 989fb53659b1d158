package dev.weir.router.statsd;

import dev.weir.common.config.StatsdMapping;
import dev.weir.common.frame.SampleType;
import org.jspecify.annotations.Nullable;

/** The field after a line's values. */
enum LineType {
  COUNT(SampleType.DELTA_COUNTER, StatsdMapping.Type.COUNTER),
  GAUGE(SampleType.GAUGE, StatsdMapping.Type.GAUGE),
  TIMER(SampleType.MEASUREMENT, StatsdMapping.Type.TIMER),
  DISTRIBUTION(SampleType.MEASUREMENT, StatsdMapping.Type.TIMER),
  SET(SampleType.SET, StatsdMapping.Type.SET);

  final SampleType sampleType;
  final StatsdMapping.Type mappingType;

  LineType(SampleType sampleType, StatsdMapping.Type mappingType) {
    this.sampleType = sampleType;
    this.mappingType = mappingType;
  }

  static @Nullable LineType parse(byte[] bytes, int from, int to) {
    if (to - from != 1) {
      return to - from == 2 && bytes[from] == 'm' && bytes[from + 1] == 's' ? TIMER : null;
    }
    return switch (bytes[from]) {
      case 'c' -> COUNT;
      case 'g' -> GAUGE;
      case 'h', 'd' -> DISTRIBUTION;
      case 's' -> SET;
      default -> null;
    };
  }
}
