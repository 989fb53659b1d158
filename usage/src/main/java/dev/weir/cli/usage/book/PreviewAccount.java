package dev.weir.cli.usage.book;

import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What one version of a preview takes of a metric, and would write for it. */
final class PreviewAccount {
  private static final int MAX_VIEWS = 16;

  final long version;
  private final DistinctWindow inputs = new DistinctWindow();
  private final Map<View, ViewAccount> views = new HashMap<>(2);

  PreviewAccount(long version) {
    this.version = version;
  }

  void add(FlowUsage usage, FlowUsage.Outputs view, int width) {
    inputs.add(usage.inputs());
    if (views.size() < MAX_VIEWS || views.containsKey(view.view())) {
      views.computeIfAbsent(view.view(), ViewAccount::new).add(view, width);
    }
  }

  /** Returns whether nothing is left. */
  boolean age() {
    views.values().removeIf(ViewAccount::age);
    return inputs.age();
  }

  long inputs() {
    return inputs.estimate();
  }

  List<MetricAccount.Written> written() {
    return views.values().stream().map(ViewAccount::written).toList();
  }

  long bytes() {
    return inputs.bytes() + views.values().stream().mapToLong(ViewAccount::bytes).sum();
  }
}
