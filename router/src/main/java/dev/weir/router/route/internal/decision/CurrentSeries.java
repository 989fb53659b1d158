package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.labels.Labels;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.internal.labels.LabelList;
import dev.weir.router.route.plan.Series;

/** The series being routed: a tenant, a sender, a metric and a point. */
public final class CurrentSeries {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);

  public byte[] tenant = Bytes.EMPTY;
  public MetricPlan metric = new MetricPlan();

  /** These two have no name in common. */
  public LabelList sender;

  public LabelList point;

  private final Series series = new Series();

  public CurrentSeries(LabelList empty) {
    sender = empty;
    point = empty;
  }

  /** Spells the series out, which most series never need. */
  public Series series() {
    series.labels.clear();
    series.hidden.clear();
    add(sender);
    add(point);
    series.labels.put(NAME, metric.name.array(), 0, metric.name.size());
    series.tenant = tenant;
    series.source = metric.source;
    series.type = metric.type;
    return series;
  }

  /** Whether the series has a label of this name that the configuration leaves alone. */
  boolean bringsUncontrolled(long nameHash) {
    return hasUncontrolled(sender, nameHash) || hasUncontrolled(point, nameHash);
  }

  private static boolean hasUncontrolled(LabelList list, long nameHash) {
    for (int row = list.from; row < list.to; row++) {
      if (list.rows.name(row).hash == nameHash) {
        return !list.rows.name(row).controlled;
      }
    }
    return false;
  }

  private void add(LabelList list) {
    for (int row = list.from; row < list.to; row++) {
      list.rows.putInto(row, series.labels);
      if (list.rows.is(row, Attributes.HIDDEN)) {
        list.rows.putInto(row, series.hidden);
      }
    }
  }
}
