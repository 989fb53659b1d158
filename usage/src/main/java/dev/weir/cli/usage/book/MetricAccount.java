package dev.weir.cli.usage.book;

import dev.weir.common.frame.SampleType;
import dev.weir.common.usage.Distinct;
import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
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
  // By the rule, for its newest version.
  private final Map<String, PreviewAccount> previews = new HashMap<>(2);
  // The widest point of each generation, newest first.
  private final int[] widest = new int[DistinctWindow.GENERATIONS];
  private long routing;
  private int width = 1;

  MetricAccount() {}

  @Override
  void addInputs(FlowUsage usage, Widths widths, Span span) {
    widest[0] = Math.max(widest[0], usage.width());
    settleWidth();
    super.addInputs(usage, widths, span);
    usage.views().stream()
        .filter(view -> view.view().isPreview())
        .forEach(view -> addPreview(usage, view, widths));
    routing = usage.flow().routing();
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
  void addOutputs(FlowUsage usage, FlowUsage.Outputs view, Widths widths, Span span) {
    super.addOutputs(usage, view, widths, span);
    ViewKey key = new ViewKey(view.view(), routing);
    if (views.size() >= MAX_VIEWS) {
      views.keySet().removeIf(old -> old.routing() != routing);
    }
    if (views.size() < MAX_VIEWS || views.containsKey(key)) {
      views
          .computeIfAbsent(key, unused -> new ViewAccount(view.view()))
          .add(view, widths.of(view.view()));
    }
  }

  @Override
  void age() {
    super.age();
    values.age();
    rules.age();
    types.age();
    views.values().removeIf(ViewAccount::age);
    previews.values().removeIf(PreviewAccount::age);
    System.arraycopy(widest, 0, widest, 1, widest.length - 1);
    widest[0] = 0;
    settleWidth();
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

  /** What a preview would write for the metric; empty unless it takes all of its series. */
  public List<Written> previewed(String rule) {
    PreviewAccount preview = previews.get(rule);
    // Both counts are estimates.
    boolean takesAll = preview != null && preview.inputs() * width >= 0.98 * inputSeries();
    return preview != null && takesAll ? preview.written() : List.of();
  }

  /** The fingerprint of the rules that its newest samples met. */
  public long routing() {
    return routing;
  }

  /** Whether it is written in another way than under earlier rules, whose series still count. */
  public boolean hasChanged() {
    Set<List<Object>> before = new HashSet<>();
    Set<List<Object>> now = new HashSet<>();
    views.forEach(
        (key, view) -> {
          List<Object> form = List.of(key.view().name(), view.written().savedByLabel().keySet());
          (key.routing() == routing ? now : before).add(form);
        });
    return !now.containsAll(before);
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
    for (PreviewAccount preview : previews.values()) {
      total += preview.bytes();
    }
    for (ViewAccount view : views.values()) {
      total += view.bytes();
    }
    return total;
  }

  private void settleWidth() {
    int newest = Arrays.stream(widest).max().orElse(0);
    if (newest > 0 && newest != width) {
      changeWidth(width, newest);
      width = newest;
    }
  }

  private void addPreview(FlowUsage usage, FlowUsage.Outputs view, Widths widths) {
    String rule = view.view().rule();
    long version = view.view().intervalMillis();
    PreviewAccount known = previews.get(rule);
    if (known == null ? previews.size() < MAX_VIEWS : known.version != version) {
      known = new PreviewAccount(version);
      previews.put(rule, known);
    }
    if (known != null) {
      known.add(usage, view, widths.of(view.view()));
    }
  }
}
