package dev.weir.router.prometheus;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.types.internal.MetricType;
import dev.weir.common.types.internal.TenantTypes;
import dev.weir.router.route.Metric;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Learns from the series that come with a type, and gives one to those that do not. */
final class FamilyMemory {
  private final @Nullable TenantTypes types;
  private final ByteWriter otherName = new ByteWriter();
  private final TenantTypes.Text help = new TenantTypes.Text();
  private final TenantTypes.Text unit = new TenantTypes.Text();
  // Of the name that was last selected.
  private @Nullable MetricType recalled;
  private FamilyType type = FamilyType.UNKNOWN;
  private long learnedMillis;
  private boolean retyped;

  FamilyMemory(@Nullable TenantTypes types) {
    this.types = types;
  }

  /** Turns to a name, with what its series say of themselves, and returns its family's type. */
  FamilyType select(ByteWriter name, FamilyMetadata stated) {
    recalled = null;
    learnedMillis = 0;
    retyped = false;
    type = stated.type;
    if (types != null && type == FamilyType.UNKNOWN) {
      recall(name, types);
    } else if (types != null) {
      types.hear(name.array(), 0, name.size(), type.ordinal(), stated.help, stated.unit);
    }
    return type;
  }

  /** Adds what is remembered to a metric that has what its series said. */
  void describe(Metric metric) {
    metric.guessed = type == FamilyType.UNKNOWN;
    metric.learnedMillis = learnedMillis;
    metric.retyped = retyped;
    if (recalled != null && metric.help.size() + metric.unit.size() == 0) {
      metric.help.put(recalled.help());
      metric.unit.put(recalled.unit());
    }
  }

  private void recall(ByteWriter name, TenantTypes known) {
    MetricType exact = known.find(name.array(), 0, name.size());
    MetricType found = exact != null ? exact : ofStem(name, known);
    if (found == null) {
      return;
    }
    recalled = found;
    learnedMillis = found.sinceMillis();
    type = FamilyType.numbered(found.type());
    SampleType now = type.typeOf(name);
    boolean againstName = now != FamilyType.UNKNOWN.typeOf(name);
    retyped = againstName || now != FamilyType.numbered(found.formerType()).typeOf(name);
    MetricType total = type == FamilyType.COUNTER && againstName ? totalOf(name, known) : null;
    if (total != null && Arrays.equals(total.help(), found.help())) {
      // OpenMetrics calls the family of x_total x. A plain x beside it is another metric, as with
      // go_memstats_alloc_bytes.
      type = FamilyType.UNKNOWN;
      learnedMillis = Math.max(total.sinceMillis(), learnedMillis + 1);
      recalled = null;
    }
  }

  private @Nullable MetricType ofStem(ByteWriter name, TenantTypes known) {
    int length = FamilyType.stemLength(name);
    MetricType stem = length == 0 ? null : known.find(name.array(), 0, length);
    if (stem == null || !FamilyType.numbered(stem.type()).addsSuffixOf(name)) {
      return null;
    }
    if (stem.type() == FamilyType.COUNTER.ordinal()) {
      help.set(stem.help(), 0, stem.help().length);
      unit.set(stem.unit(), 0, stem.unit().length);
      known.hear(name.array(), 0, name.size(), stem.type(), help, unit);
    }
    return stem;
  }

  private @Nullable MetricType totalOf(ByteWriter name, TenantTypes known) {
    otherName.clear();
    otherName.put(name.array(), 0, name.size());
    otherName.put(FamilyType.TOTAL);
    return known.find(otherName.array(), 0, otherName.size());
  }
}
