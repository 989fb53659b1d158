package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Evaluates one query from the top down to its custom functions. Every subtree without one goes to
 * the store whole. Each node is computed for all steps at once, which is what lets a function see
 * the whole range.
 */
public final class Evaluator {
  private static final String HISTOGRAMS_IGNORED =
      "Weir: native histograms were left out, since custom functions and what stands above them take floats only";

  private final SampleSource store;
  private final Workspace workspace;
  private final Predicate<Expr> runsHere;
  private final Calls calls;
  private boolean ignoredHistograms;

  public Evaluator(SampleSource store, MemoryBudget.Account memory) {
    this(store, memory, CustomFunction::occursIn);
  }

  /** Tests make more of a query run here, to compare the result with the store's. */
  Evaluator(SampleSource store, MemoryBudget.Account memory, Predicate<Expr> runsHere) {
    this.store = store;
    this.runsHere = runsHere;
    workspace = new Workspace(memory, store);
    calls = new Calls(this, workspace);
  }

  /** Throws {@link ApiException}. */
  public Result evaluate(Expr query, Grid grid) {
    Expr pinned = pin(query, grid);
    ValueType type = typeOf(pinned);
    Grid times = grid;
    List<Series> series = new ArrayList<>();
    if (pinned instanceof Expr.Subquery subquery) {
      Optional<Grid> inner = new Windows(subquery, grid).inner(subquery);
      times = inner.orElse(grid);
      inner.ifPresent(steps -> series.addAll(vector(subquery.operand(), steps)));
    } else {
      series.addAll(
          type == ValueType.SCALAR ? calls.asVector(scalar(pinned, grid)) : vector(pinned, grid));
    }
    CustomFunction top = CustomFunction.of(pinned);
    if (times.steps() > 1 && (top == null || !top.ranks())) {
      series.sort(Series.BY_LABELS);
    }
    return new Result(
        type, times, series, ignoredHistograms ? List.of(HISTOGRAMS_IGNORED) : List.of());
  }

  static ApiException unsupported(String what) {
    return ApiException.execution(
        what
            + " cannot be applied to a custom function's result; apply it inside the function's argument");
  }

  static ValueType typeOf(Expr expr) {
    return CustomFunction.WITH_PROMETHEUS.typeOf(expr);
  }

  List<Series> vector(Expr expr, Grid grid) {
    workspace.checkWanted();
    if (!runsHere.test(expr)) {
      return fetch(expr, grid, histogram -> ignoredHistograms = true);
    } else if (expr instanceof Expr.Call call) {
      return Series.distinct(calls.vector(call, grid));
    } else if (expr instanceof Expr.Aggregation aggregation) {
      return Series.distinct(aggregate(aggregation, grid));
    } else if (expr instanceof Expr.Binary binary) {
      return Series.distinct(operate(binary, grid));
    }
    List<Series> vector = vector(((Expr.Negation) expr).operand(), grid);
    for (Series series : vector) {
      Arrays.stream(series.dropName().present())
          .forEach(step -> series.set(step, -series.get(step)));
    }
    return Series.distinct(vector);
  }

  double[] scalar(Expr expr, Grid grid) {
    workspace.charge((long) grid.steps() * Double.BYTES);
    double[] values = new double[grid.steps()];
    OptionalDouble constant = PromQl.constant(expr);
    if (constant.isPresent()) {
      Arrays.fill(values, constant.getAsDouble());
    } else if (!runsHere.test(expr)) {
      only(fetch(expr, grid, histogram -> {}), values);
    } else if (expr instanceof Expr.Binary binary) {
      double[] left = scalar(binary.left(), grid);
      double[] right = scalar(binary.right(), grid);
      Arrays.setAll(values, step -> binary.operator().apply(left[step], right[step]));
    } else if (expr instanceof Expr.Negation negation) {
      double[] operand = scalar(negation.operand(), grid);
      Arrays.setAll(values, step -> -operand[step]);
    } else if (expr instanceof Expr.Call call && call.function().equals("scalar")) {
      only(vector(call.arguments().get(0), grid), values);
    } else {
      throw unsupported(expr instanceof Expr.Call call ? call.function() : "this");
    }
    return values;
  }

  /** Hands over the samples of each series of a range vector, for all its windows at once. */
  void samples(Expr matrix, Windows windows, Grid grid, Consumer<Samples> each) {
    Samples buffer = workspace.samples();
    if (!(matrix instanceof Expr.Subquery subquery) || !runsHere.test(subquery.operand())) {
      store.read(
          windows.covering(),
          Grid.instant(grid.endMillis()),
          buffer,
          each.andThen(read -> ignoredHistograms |= read.hasHistograms()));
      return;
    }
    Grid inner = windows.inner(subquery).orElse(null);
    if (inner == null) {
      return;
    }
    for (Series series : vector(subquery.operand(), inner)) {
      buffer.clear();
      buffer.label(series.labels());
      Arrays.stream(series.present())
          .forEach(step -> buffer.add(inner.millisAt(step), series.get(step)));
      each.accept(buffer);
    }
  }

  boolean runsInStore(Expr expr) {
    return !runsHere.test(expr);
  }

  /** Evaluates in the store, and tells of each series that has native histograms. */
  List<Series> fetch(Expr expr, Grid grid, Consumer<Samples> onHistograms) {
    Map<Map<String, String>, Series> found = new LinkedHashMap<>();
    Samples buffer = workspace.samples();
    for (int first = 0; first < grid.steps(); first += Grid.MAX_STEPS) {
      int steps = Math.min(Grid.MAX_STEPS, grid.steps() - first);
      store.read(
          expr,
          new Grid(grid.millisAt(first), grid.stepMillis(), steps),
          buffer,
          samples -> {
            if (samples.hasHistograms()) {
              onHistograms.accept(samples);
            }
            if (samples.count() > 0) {
              Series series = found.get(samples.labels());
              series = series == null ? workspace.series(samples.labels(), grid.steps()) : series;
              found.put(series.labels(), series);
              place(samples, grid, series);
            }
          });
    }
    return new ArrayList<>(found.values());
  }

  private static void place(Samples samples, Grid grid, Series series) {
    for (int i = 0; i < samples.count(); i++) {
      long step = Math.round((samples.millis(i) - grid.startMillis()) / (double) grid.stepMillis());
      // Times travel as decimal seconds, which a store may round by a millisecond.
      if (step < 0
          || step >= grid.steps()
          || Math.abs(grid.millisAt((int) step) - samples.millis(i)) > 1) {
        throw ApiException.Kind.BAD_STORE.because(
            "the store answered for other times than were asked; if it aligns queries, make start a multiple of step");
      }
      series.set((int) step, samples.value(i));
    }
  }

  /** At each step, the value of the only series that has one, or else NaN. */
  private static void only(List<Series> vector, double[] values) {
    for (int step = 0; step < values.length; step++) {
      int count = 0;
      for (Series series : vector) {
        if (series.has(step)) {
          values[step] = series.get(step);
          count++;
        }
      }
      values[step] = count == 1 ? values[step] : Double.NaN;
    }
  }

  private List<Series> operate(Expr.Binary binary, Grid grid) {
    Operators operators = new Operators(binary, workspace);
    if (typeOf(binary.left()) == ValueType.SCALAR) {
      return operators.withScalar(vector(binary.right(), grid), scalar(binary.left(), grid), true);
    } else if (typeOf(binary.right()) == ValueType.SCALAR) {
      return operators.withScalar(vector(binary.left(), grid), scalar(binary.right(), grid), false);
    }
    return operators.ofVectors(vector(binary.left(), grid), vector(binary.right(), grid));
  }

  private List<Series> aggregate(Expr.Aggregation node, Grid grid) {
    List<Series> vector = vector(node.operand(), grid);
    Expr parameter = node.children().get(0);
    ToDoubleFunction<double[]> statistic = Statistics.BY_NAME.get(node.operator());
    if (statistic != null) {
      return Aggregations.reduce(
          vector, node.grouping(), workspace, (v, step) -> statistic.applyAsDouble(v));
    }
    return switch (node.operator()) {
      case "group" -> Aggregations.reduce(vector, node.grouping(), workspace, (v, step) -> 1);
      case "quantile" -> {
        double[] q = scalar(parameter, grid);
        yield Aggregations.reduce(
            vector, node.grouping(), workspace, (v, step) -> Statistics.quantile(q[step], v));
      }
      case "topk" ->
          Aggregations.keepFirst(vector, node.grouping(), scalar(parameter, grid), -1, workspace);
      case "bottomk" ->
          Aggregations.keepFirst(vector, node.grouping(), scalar(parameter, grid), 1, workspace);
      case "count_values" ->
          Aggregations.countValues(vector, node.grouping(), Calls.text(parameter), workspace);
      default -> throw unsupported(node.operator());
    };
  }

  /**
   * The store sees other ranges than the client's, so what refers to the client's is fixed here.
   */
  private static Expr pin(Expr query, Grid grid) {
    return query.rewrite(
        node -> {
          if (node instanceof Expr.Selector selector) {
            return selector.withModifiers(pin(selector.modifiers(), grid));
          } else if (node instanceof Expr.Range range) {
            return new Expr.Range(range.selector(), pinDuration(range.range(), grid), range.span());
          } else if (node instanceof Expr.Subquery sub) {
            Expr step = sub.step() == null ? null : pinDuration(sub.step(), grid);
            return new Expr.Subquery(
                sub.operand(),
                pinDuration(sub.range(), grid),
                step,
                pin(sub.modifiers(), grid),
                sub.span());
          }
          return node instanceof Expr.Call call ? pinCall(call, grid) : node;
        });
  }

  private static Modifiers pin(Modifiers modifiers, Grid grid) {
    Expr offset = modifiers.offset() == null ? null : pinDuration(modifiers.offset(), grid);
    return modifiers
        .withOffset(offset)
        .withAt(modifiers.at() == null ? null : pin(modifiers.at(), grid));
  }

  private static Expr pinDuration(Expr duration, Grid grid) {
    return Expr.NumberLiteral.ofMillis(Trees.millis(pin(duration, grid)));
  }

  private static Expr pinCall(Expr.Call call, Grid grid) {
    return switch (call.function()) {
      case "start" -> Expr.NumberLiteral.of(grid.startMillis() / 1000.0);
      case "end" -> Expr.NumberLiteral.of(grid.endMillis() / 1000.0);
      case "range" -> Expr.NumberLiteral.of((grid.endMillis() - grid.startMillis()) / 1000.0);
      case "step" -> Expr.NumberLiteral.of(grid.steps() == 1 ? 0 : grid.stepMillis() / 1000.0);
      default -> call;
    };
  }
}
