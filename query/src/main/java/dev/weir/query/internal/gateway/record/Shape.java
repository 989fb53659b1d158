package dev.weir.query.internal.gateway.record;

import com.google.common.base.Ascii;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.PromQl;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/**
 * What the record keeps of one query.
 *
 * @param reads the query over stored series
 * @param general the same with any value in its matchers, which all choices of a dashboard's
 *     variables share
 */
public record Shape(
    String written,
    boolean listing,
    String reads,
    String general,
    List<String> metrics,
    List<String> labels) {
  /** A longer text is not kept. */
  static final int MAX_CHARS = 16 << 10;

  private static final int MAX_SHOWN_CHARS = 1000;

  public static Shape ofQuery(String written, Expr stored) {
    return of(written, false, stored, UnaryOperator.identity(), new TreeSet<>());
  }

  /** For a request of a label's values, or with "" of whole series. */
  public static Shape ofListing(Expr.Selector stored, String label) {
    UnaryOperator<String> form =
        text ->
            label.isEmpty()
                ? "label_names(" + text + ")"
                : "label_values(" + text + ", " + label + ")";
    Set<String> labels = new TreeSet<>(label.isEmpty() ? Set.of() : Set.of(label));
    return of(form.apply(PromQl.print(stored)), true, stored, form, labels);
  }

  /** For a query that the store took, and Weir cannot parse. */
  public static Shape ofText(String written) {
    return new Shape(shown(written), false, written, written, List.of(), List.of());
  }

  private static Shape of(
      String written,
      boolean listing,
      Expr stored,
      UnaryOperator<String> form,
      Set<String> labels) {
    Set<String> metrics = new TreeSet<>();
    stored.walk(node -> collect(node, metrics, labels));
    labels.removeIf(label -> label.startsWith("__"));
    String general = form.apply(PromQl.print(stored.rewrite(Shape::generalise)));
    String reads = form.apply(PromQl.print(stored));
    return new Shape(
        shown(written),
        listing,
        reads.length() > MAX_CHARS ? general : reads,
        general,
        List.copyOf(metrics),
        List.copyOf(labels));
  }

  private static String shown(String written) {
    return Ascii.truncate(written, MAX_SHOWN_CHARS, "...");
  }

  private static void collect(Expr node, Set<String> metrics, Set<String> labels) {
    if (node instanceof Expr.Selector selector) {
      selector.matchers().forEach(matcher -> labels.add(matcher.label()));
      if (selector.name() != null) {
        metrics.add(selector.name());
      }
    } else if (node instanceof Expr.Aggregation aggregation && !aggregation.grouping().without()) {
      labels.addAll(aggregation.grouping().labels());
    } else if (node instanceof Expr.Binary binary) {
      labels.addAll(binary.matching().on() ? binary.matching().labels() : List.of());
      labels.addAll(binary.matching().include());
    } else if (node instanceof Expr.Call call
        && call.function().equals("label_replace")
        && call.arguments().get(3) instanceof Expr.StringLiteral source
        && !source.value().isEmpty()) {
      labels.add(source.value());
    }
  }

  private static Expr generalise(Expr node) {
    if (!(node instanceof Expr.Selector selector)) {
      return node;
    }
    return selector
        .withMatchers(selector.matchers().stream().map(Shape::anyValue).toList())
        .withModifiers(selector.modifiers().withAt(null));
  }

  private static Matcher anyValue(Matcher matcher) {
    return matcher.label().equals(Matcher.NAME)
        ? matcher
        : new Matcher(
            matcher.label(), Matcher.Op.MATCHES, matcher.predicate().test("") ? ".*" : ".+");
  }
}
