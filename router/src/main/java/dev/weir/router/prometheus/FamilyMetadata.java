package dev.weir.router.prometheus;

import com.google.common.base.Utf8;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.types.internal.TenantTypes.Text;
import dev.weir.router.route.Metric;
import dev.weir.router.route.plan.LabelSyntax;

/** A series' metadata. Its texts are copied only where the series begins a new metric. */
final class FamilyMetadata {
  FamilyType type = FamilyType.UNKNOWN;
  final Text help = new Text();
  final Text unit = new Text();

  void clear() {
    type = FamilyType.UNKNOWN;
    help.offset = 0;
    help.length = 0;
    unit.offset = 0;
    unit.length = 0;
  }

  /** Fills in all but the type and the source. */
  void describe(ByteWriter name, boolean escapes, Metric metric) {
    byte[] bytes = name.array();
    if (escapes
        && !LabelSyntax.isMetricName(bytes, 0, name.size())
        && Utf8.isWellFormed(bytes, 0, name.size())) {
      escape(name, metric.name);
      metric.origin = Hashes.of(bytes, 0, name.size());
      metric.ownOrigin = metric.origin - HistogramPart.stemHash(bytes, 0, name.size());
    } else {
      metric.name.put(bytes, 0, name.size());
    }
    metric.help.put(help.bytes, help.offset, help.length);
    metric.unit.put(unit.bytes, unit.offset, unit.length);
  }

  /** Prometheus's "underscores" escaping: one for each character that may not stand there. */
  private static void escape(ByteWriter name, ByteWriter out) {
    for (int i = 0; i < name.size(); i++) {
      byte next = name.array()[i];
      boolean digit = next >= '0' && next <= '9';
      if (LabelSyntax.isMetricName(name.array(), i, 1) || (digit && i > 0)) {
        out.putByte(next);
      } else if ((next & 0xc0) != 0x80) {
        out.putByte('_');
      }
    }
  }
}
