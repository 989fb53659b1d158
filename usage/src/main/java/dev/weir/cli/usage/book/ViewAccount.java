package dev.weir.cli.usage.book;

import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.Map;

/** The outputs of one view of a metric, and those that would be left without each label. */
final class ViewAccount {
  private final View view;
  private final DistinctWindow outputs = new DistinctWindow();
  private final LabelWindows without = new LabelWindows();
  private final RecentNames labels = new RecentNames();
  private int width = 1;

  ViewAccount(View view) {
    this.view = view;
  }

  /**
   * An output that lacks a label stays as it is without it, whether it came before or comes now.
   */
  void add(FlowUsage.Outputs seen, int newWidth) {
    width = newWidth;
    without.open(seen.without().keySet(), outputs::copy);
    without.forEach((label, left) -> left.add(seen.without().getOrDefault(label, seen.outputs())));
    seen.without().keySet().forEach(labels::add);
    outputs.add(seen.outputs());
  }

  /** Returns whether nothing is left. */
  boolean age() {
    labels.age();
    without.age();
    without.keepOnly(labels.names());
    return outputs.age();
  }

  MetricAccount.Written written() {
    long series = outputs.estimate() * width;
    Map<String, Long> saved = without.estimates();
    saved.replaceAll((label, left) -> Math.max(0, series - left * width));
    return new MetricAccount.Written(view.rule(), view.name(), series, saved);
  }

  long bytes() {
    return outputs.bytes() + without.bytes() + labels.bytes() + view.name().length();
  }
}
