package dev.weir.cli.usage.book;

import dev.weir.common.frame.SampleType;
import dev.weir.common.usage.Distinct;
import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A metric's account, with what is known of its labels. */
public final class MetricAccount extends Account {
  private static final int MAX_VIEWS = 64;

  /**
   * The outputs of one name that one rule makes.
   *
   * @param rule empty for the default rollup
   * @param savedByLabel for each label that they have, how many would go if it did
   */
  public record Written(String rule, String name, long series, Map<String, Long> savedByLabel) {}

  private record ViewKey(View view, long routing) {}

  private final LabelWindows values = new LabelWindows();
  private final Map<ViewKey, ViewAccount> views = new HashMap<>(2);
  private final RecentNames rules = new RecentNames();
  private final RecentNames types = new RecentNames();
  private long routing;
  private int width = 1;

  MetricAccount() {}

  @Override
  void addInputs(FlowUsage usage, Span span) {
    super.addInputs(usage, span);
    routing = usage.flow().routing();
    width = Math.max(width, usage.width());
    usage.flow().rules().forEach(rules::add);
    usage.types().forEach(type -> types.add(type.name()));
    values.open(usage.values().keySet(), DistinctWindow::new);
    values.forEach(
        (label, window) -> {
          Distinct seen = usage.values().get(label);
          if (seen != null) {
            window.add(seen);
          }
        });
  }

  @Override
  void addOutputs(FlowUsage usage, FlowUsage.Outputs view, Span span) {
    super.addOutputs(usage, view, span);
    ViewKey key = new ViewKey(view.view(), routing);
    if (views.size() >= MAX_VIEWS) {
      views.keySet().removeIf(old -> old.routing() != routing);
    }
    if (views.size() < MAX_VIEWS || views.containsKey(key)) {
      views.computeIfAbsent(key, unused -> new ViewAccount(view.view())).add(view);
    }
  }

  @Override
  void age() {
    super.age();
    values.age();
    rules.age();
    types.age();
    views.values().removeIf(ViewAccount::age);
  }

  /** The distinct values of each label of the inputs. */
  public Map<String, Long> values() {
    return values.estimates();
  }

  /** The views under the rules that its newest samples met. */
  public List<Written> written() {
    return views.entrySet().stream()
        .filter(view -> view.getKey().routing() == routing)
        .map(view -> view.getValue().written())
        .toList();
  }

  public Set<String> outputNames() {
    return views.keySet().stream().map(key -> key.view().name()).collect(Collectors.toSet());
  }

  public List<String> rules() {
    return rules.names().stream().sorted().toList();
  }

  /** The types with which it has lately been sent. */
  public List<SampleType> types() {
    return types.names().stream().map(SampleType::valueOf).sorted().toList();
  }

  /** The series that a store makes of its widest point. */
  public int width() {
    return width;
  }

  @Override
  long bytes() {
    long total = super.bytes() + values.bytes() + rules.bytes() + types.bytes();
    for (ViewAccount view : views.values()) {
      total += view.bytes();
    }
    return total;
  }
}
