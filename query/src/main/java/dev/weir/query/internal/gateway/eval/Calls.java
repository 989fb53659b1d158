package dev.weir.query.internal.gateway.eval;

import com.google.re2j.PatternSyntaxException;
import dev.weir.common.relabel.Regex;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Operator;
import dev.weir.query.internal.promql.Regexes;
import dev.weir.query.internal.promql.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** Evaluates the calls that give an instant vector. */
final class Calls {
  private final Evaluator evaluator;
  private final Workspace workspace;

  Calls(Evaluator evaluator, Workspace workspace) {
    this.evaluator = evaluator;
    this.workspace = workspace;
  }

  List<Series> vector(Expr.Call call, Grid grid) {
    String name = call.function();
    Expr first = call.arguments().get(0);
    RangeFunctions.RangeFunction ofRange = RangeFunctions.find(name);
    PointFunctions.PointFunction ofPoint = PointFunctions.find(name);
    CustomFunction custom = CustomFunction.of(call);
    if (ofRange != null) {
      return ofRange(call, ofRange, grid);
    } else if (ofPoint != null) {
      double[][] scalars = scalars(call, grid);
      return eachPoint(first, grid, (value, step) -> ofPoint.apply(value, scalars[step]));
    } else if (custom != null) {
      return custom(custom, call.arguments(), grid);
    }
    return switch (name) {
      case "vector" -> asVector(evaluator.scalar(first, grid));
      case "timestamp" -> eachPoint(first, grid, (value, step) -> grid.millisAt(step) / 1000.0);
      case "absent" -> absent(first, grid);
      case "absent_over_time" -> absent(Expr.Call.of("last_over_time", first), grid);
      case "sort" ->
          evaluator.vector(first, grid).stream().sorted(Aggregations.byValue(0, 1)).toList();
      case "sort_desc" ->
          evaluator.vector(first, grid).stream().sorted(Aggregations.byValue(0, -1)).toList();
      case "label_replace" -> replace(evaluator.vector(first, grid), texts(call));
      case "label_join" -> join(evaluator.vector(first, grid), texts(call));
      case "histogram_quantile" -> {
        double[] q = evaluator.scalar(first, grid);
        List<Series> buckets = evaluator.vector(call.arguments().get(1), grid);
        yield Buckets.map(buckets, workspace, (histogram, step) -> histogram.quantile(q[step]));
      }
      default -> throw Evaluator.unsupported(name);
    };
  }

  List<Series> asVector(double[] scalar) {
    Series series = workspace.series(Map.of(), scalar.length);
    for (int step = 0; step < scalar.length; step++) {
      series.set(step, scalar[step]);
    }
    return List.of(series);
  }

  static String text(Expr argument) {
    if (argument instanceof Expr.StringLiteral string) {
      return string.value();
    }
    throw ApiException.execution("expected a string");
  }

  private List<Series> custom(CustomFunction function, List<Expr> arguments, Grid grid) {
    if (function == CustomFunction.HISTOGRAM_OBSERVATIONS) {
      return observations(arguments, grid);
    }
    List<Series> vector = evaluator.vector(arguments.get(0), grid);
    if (function.ranks()) {
      return WholeRange.rank(
          function, vector, evaluator.scalar(arguments.get(1), grid)[grid.steps() - 1]);
    }
    for (Series series : vector) {
      workspace.checkWanted();
      WholeRange.apply(function, series.dropName());
    }
    return vector;
  }

  /** Native histograms are left to the store, whose way of interpolating goes with its version. */
  private List<Series> observations(List<Expr> arguments, Grid grid) {
    double[] lower = evaluator.scalar(arguments.get(0), grid);
    double[] upper = evaluator.scalar(arguments.get(1), grid);
    Expr histograms = arguments.get(2);
    AtomicBoolean anyNative = new AtomicBoolean();
    List<Series> floats =
        arguments.stream().allMatch(evaluator::runsInStore)
            ? evaluator.fetch(histograms, grid, series -> anyNative.set(true))
            : evaluator.vector(histograms, grid);
    List<Series> results =
        Buckets.map(floats, workspace, (one, step) -> one.observations(lower[step], upper[step]));
    if (anyNative.get()) {
      Expr count = Expr.Call.of("histogram_count", histograms);
      Expr fraction = Expr.Call.of("histogram_fraction", arguments.toArray(Expr[]::new));
      // The fraction of no observations is NaN, and their number is 0.
      Expr none = Expr.Binary.of(count, Operator.EQUAL, Expr.NumberLiteral.of(0));
      Expr some = Expr.Binary.of(fraction, Operator.MULTIPLY, count);
      results.addAll(evaluator.vector(Expr.Binary.of(none, Operator.OR, some), grid));
    }
    return results;
  }

  private List<Series> ofRange(Expr.Call call, RangeFunctions.RangeFunction function, Grid grid) {
    Expr matrix =
        call.arguments().stream()
            .filter(argument -> Evaluator.typeOf(argument) != ValueType.SCALAR)
            .findFirst()
            .orElseThrow();
    double[][] scalars = scalars(call, grid);
    Windows windows = new Windows(matrix, grid);
    List<Series> results = new ArrayList<>();
    evaluator.samples(
        matrix,
        windows,
        grid,
        samples -> {
          Series result = workspace.series(samples.labels(), grid.steps());
          windows.slide(
              samples, result, workspace, (window, step) -> function.apply(window, scalars[step]));
          results.add(RangeFunctions.keepsName(call.function()) ? result : result.dropName());
        });
    return results;
  }

  /** For each step, the call's scalar arguments. */
  private double[][] scalars(Expr.Call call, Grid grid) {
    List<double[]> arguments =
        call.arguments().stream()
            .filter(argument -> Evaluator.typeOf(argument) == ValueType.SCALAR)
            .map(argument -> evaluator.scalar(argument, grid))
            .toList();
    workspace.charge(grid.steps() * (3L + arguments.size()) * Double.BYTES);
    double[][] byStep = new double[grid.steps()][];
    Arrays.setAll(byStep, step -> arguments.stream().mapToDouble(all -> all[step]).toArray());
    return byStep;
  }

  private interface PointChange {
    double apply(double value, int step);
  }

  private List<Series> eachPoint(Expr operand, Grid grid, PointChange change) {
    List<Series> vector = evaluator.vector(operand, grid);
    for (Series series : vector) {
      for (int step : series.dropName().present()) {
        series.set(step, change.apply(series.get(step), step));
      }
    }
    return vector;
  }

  private List<Series> absent(Expr operand, Grid grid) {
    List<Series> vector = evaluator.vector(operand, grid);
    Series result = workspace.series(Map.of(), grid.steps());
    for (int step = 0; step < grid.steps(); step++) {
      result.set(step, 1);
    }
    vector.forEach(
        series -> Arrays.stream(series.present()).forEach(step -> result.set(step, Series.GAP)));
    return List.of(result);
  }

  private List<Series> replace(List<Series> vector, List<String> texts) {
    try {
      // Refuses a pattern that would fill the heap, which Regex does not expect of a file's.
      Regexes.compile(texts.get(3));
    } catch (PatternSyntaxException e) {
      throw ApiException.execution(
          "label_replace has a wrong regular expression: " + e.getDescription());
    }
    Regex regex = Regex.parse(texts.get(3));
    long references = texts.get(1).chars().filter(c -> c == '$').count();
    for (Series series : vector) {
      workspace.checkWanted();
      String source = series.label(texts.get(2));
      regex
          .match(source)
          .ifPresent(
              groups -> {
                workspace.charge(texts.get(1).length() + references * source.length());
                series.setLabel(texts.get(0), groups.expand(texts.get(1)));
              });
    }
    return vector;
  }

  private List<Series> join(List<Series> vector, List<String> texts) {
    for (Series series : vector) {
      List<String> values = texts.stream().skip(2).map(series::label).toList();
      workspace.charge(
          values.stream().mapToLong(value -> value.length() + (long) texts.get(1).length()).sum());
      series.setLabel(texts.get(0), String.join(texts.get(1), values));
    }
    return vector;
  }

  /** The string arguments of a label function, of which the first names the label to set. */
  private static List<String> texts(Expr.Call call) {
    List<String> texts = call.arguments().stream().skip(1).map(Calls::text).toList();
    if (texts.get(0).isEmpty()) {
      throw ApiException.execution(call.function() + " needs the name of a label to set");
    }
    return texts;
  }
}
