package dev.weir.query.internal.gateway;

import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.api.Parameters;
import dev.weir.query.internal.gateway.api.Times;
import dev.weir.query.internal.gateway.eval.Evaluator;
import dev.weir.query.internal.gateway.eval.Series;
import dev.weir.query.internal.gateway.record.Shape;
import dev.weir.query.internal.gateway.rewrite.DerivedSelection;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import dev.weir.query.internal.gateway.store.StoreRequest;
import dev.weir.query.internal.gateway.store.StoreSamples;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import dev.weir.query.internal.promql.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the series of a request's {@code match[]}, derived metrics and labels included. */
final class SeriesSearch {
  private static final String MATCH = "match[]";
  private static final Expr.Selector EVERYTHING =
      new Expr.Selector(
          List.of(new Matcher(Matcher.NAME, Matcher.Op.MATCHES, ".+")), Modifiers.NONE, Span.NONE);
  // A derived metric has no index, so it is evaluated at some moments of the range.
  private static final int MAX_MOMENTS = 60;
  private static final long MIN_STEP_MILLIS = 60_000;
  private static final long USUAL_RANGE_MILLIS = 3_600_000;
  private static final int SERIES_BYTES = 100;

  interface Visitor {
    void visit(Map<String, String> labels) throws IOException;
  }

  private final Call call;
  private final Rewriter rewriter;
  private final long nowMillis;
  private final List<String> texts;
  private final List<Expr.Selector> selectors = new ArrayList<>();

  SeriesSearch(Call call, long nowMillis) {
    this.call = call;
    this.nowMillis = nowMillis;
    rewriter = call.settings().rewriter();
    texts = call.parameters().all(MATCH);
    for (String text : texts) {
      call.memory().charge((long) Planner.BYTES_PER_CHAR * text.length());
      try {
        if (PromQl.parse(text) instanceof Expr.Selector one
            && one.modifiers().equals(Modifiers.NONE)) {
          selectors.add(one);
        }
      } catch (PromQlException leftToTheStore) {
        break;
      }
    }
    if (selectors.size() < texts.size()) {
      selectors.clear();
    }
  }

  boolean isGiven() {
    return !texts.isEmpty();
  }

  /** Whether the store's series would lack something. */
  boolean addsLabels() {
    return selectors.stream()
        .anyMatch(
            one -> rewriter.metrics().isDerived(one) || !rewriter.labels().select(one).isPlain());
  }

  /** Whether the store would select other series. */
  boolean selectsByDerived() {
    return selectors.stream()
        .anyMatch(
            one -> rewriter.metrics().isDerived(one) || rewriter.labels().select(one).filters());
  }

  /** Whether some selector is not one, which the store is left to say. */
  boolean isBroken() {
    return isGiven() && selectors.isEmpty();
  }

  /** The derived metrics that a search by name alone finds. */
  List<String> derivedMetricNames() {
    return rewriter.metrics().names().stream()
        .filter(name -> !isGiven() || selectors.stream().anyMatch(one -> findsByName(one, name)))
        .toList();
  }

  /** Without {@code match[]}, searches only the series that have this label. */
  void having(String label) {
    if (!isGiven()) {
      selectors.add(EVERYTHING.withMatchers(List.of(new Matcher(label, Matcher.Op.NOT_EQUAL, ""))));
    }
  }

  /** What the request reads of stored series; {@code label} is "" for whole series. */
  List<Shape> shapes(String label) {
    List<Shape> shapes = new ArrayList<>();
    for (Expr.Selector selector : isGiven() || label.isEmpty() ? selectors : List.of(EVERYTHING)) {
      if (rewriter.metrics().isDerived(selector)) {
        shapes.add(Shape.ofQuery(PromQl.print(selector), rewriter.rewrite(selector)));
      } else {
        for (String stored :
            label.isEmpty() ? Set.of("") : rewriter.labels().sourcesOf(label, selector)) {
          rewriter
              .labels()
              .select(selector)
              .candidates()
              .forEach(one -> shapes.add(Shape.ofListing(one, stored)));
        }
      }
    }
    return shapes;
  }

  /** Visits each series once. */
  void forEach(Visitor visitor) throws IOException {
    Set<String> seen = new HashSet<>();
    Visitor once =
        labels -> {
          String key = labels.toString();
          call.memory().charge(SERIES_BYTES + key.length());
          if (seen.add(key)) {
            visitor.visit(labels);
          }
        };
    for (Expr.Selector selector : selectors) {
      if (rewriter.metrics().isDerived(selector)) {
        evaluated(selector, once);
      } else {
        stored(rewriter.labels().select(selector), selectors.size() == 1 ? visitor : once);
      }
    }
  }

  private void stored(DerivedSelection selection, Visitor visitor) {
    Parameters parameters =
        call.parameters()
            .without(Set.of("limit"))
            .with(MATCH, selection.candidates().stream().map(PromQl::print).toList());
    call.store()
        .read(
            StoreRequest.post("series", parameters),
            in -> {
              boolean isList = in.isExpectedStartArrayToken();
              while (isList && Json.nextItem(in)) {
                Map<String, String> labels = Json.readLabels(in);
                if (selection.admit(labels)) {
                  visitor.visit(labels);
                }
              }
            });
  }

  private void evaluated(Expr.Selector selector, Visitor visitor) throws IOException {
    Parameters given = call.parameters();
    long end =
        given.get("end").isEmpty()
            ? nowMillis
            : Math.min(nowMillis, Times.instantMillis(given, "end"));
    long start =
        given.get("start").isEmpty()
            ? end - USUAL_RANGE_MILLIS
            : Times.instantMillis(given, "start");
    long span = Math.max(0, end - start);
    long step = Math.max(MIN_STEP_MILLIS, span / MAX_MOMENTS);
    Grid moments = new Grid(end - span / step * step, step, (int) (span / step) + 1);
    var evaluator = new Evaluator(new StoreSamples(call.store(), given), call.memory());
    for (Series series : evaluator.evaluate(rewriter.rewrite(selector), moments).series()) {
      visitor.visit(series.labels());
    }
  }

  private static boolean findsByName(Expr.Selector selector, String name) {
    return selector.matchers().stream()
        .allMatch(m -> m.predicate().test(m.label().equals(Matcher.NAME) ? name : ""));
  }
}
