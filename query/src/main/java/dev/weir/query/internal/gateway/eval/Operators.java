package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Matching;
import dev.weir.query.internal.promql.Operator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One binary operator of a query, applied to vectors. */
final class Operators {
  private final Expr.Binary binary;
  private final Operator operator;
  private final Matching matching;
  private final Grouping pairing;
  private final Workspace workspace;

  Operators(Expr.Binary binary, Workspace workspace) {
    this.binary = binary;
    this.workspace = workspace;
    operator = binary.operator();
    matching = binary.matching();
    pairing = new Grouping(!matching.on(), matching.labels());
    if (matching.fills()) {
      throw Evaluator.unsupported("fill");
    } else if (operator == Operator.TRIM_LOWER || operator == Operator.TRIM_UPPER) {
      throw Evaluator.unsupported(operator.symbol());
    }
  }

  List<Series> withScalar(List<Series> vector, double[] scalar, boolean scalarIsLeft) {
    for (Series series : vector) {
      for (int step : series.present()) {
        double own = series.get(step);
        series.set(
            step, scalarIsLeft ? combine(scalar[step], own, own) : combine(own, scalar[step], own));
      }
      if (!filters()) {
        series.dropName();
      }
    }
    return vector;
  }

  List<Series> ofVectors(List<Series> left, List<Series> right) {
    return switch (operator) {
      case AND -> keep(left, right, true);
      case UNLESS -> keep(left, right, false);
      case OR -> {
        List<Series> both = new ArrayList<>(left);
        both.addAll(keep(right, left, false));
        yield both;
      }
      default -> matching.group() == Matching.Group.RIGHT ? join(right, left) : join(left, right);
    };
  }

  private boolean filters() {
    return operator.isComparison() && !binary.bool();
  }

  private double combine(double left, double right, double ifKept) {
    double result = operator.apply(left, right);
    return !filters() ? result : result == 1 ? ifKept : Series.GAP;
  }

  private List<Series> keep(List<Series> vector, List<Series> others, boolean wherePaired) {
    Map<Map<String, String>, BitSet> present = new HashMap<>();
    for (Series other : others) {
      BitSet steps = present.computeIfAbsent(other.group(pairing), key -> new BitSet());
      for (int step : other.present()) {
        steps.set(step);
      }
    }
    for (Series series : vector) {
      BitSet paired = present.getOrDefault(series.group(pairing), new BitSet());
      for (int step : series.present()) {
        if (paired.get(step) != wherePaired) {
          series.set(step, Series.GAP);
        }
      }
    }
    return vector;
  }

  private List<Series> join(List<Series> many, List<Series> one) {
    Map<Map<String, String>, List<Series>> partners = Series.groups(one, pairing);
    checkUnique(partners, many);
    List<Series> results = new ArrayList<>();
    Series.groups(many, pairing)
        .forEach(
            (labels, members) -> {
              for (Series partner : partners.getOrDefault(labels, List.of())) {
                BitSet taken = new BitSet();
                members.forEach(member -> results.add(pair(member, partner, taken)));
              }
            });
    return results;
  }

  private Series pair(Series member, Series partner, BitSet taken) {
    boolean swapped = matching.group() == Matching.Group.RIGHT;
    Series result = workspace.series(labelsOf(member, partner), member.steps());
    for (int step : member.present()) {
      if (partner.has(step)) {
        double left = (swapped ? partner : member).get(step);
        result.set(step, combine(left, (swapped ? member : partner).get(step), left));
      }
      if (result.has(step) && matching.group() == Matching.Group.NONE) {
        if (taken.get(step)) {
          throw ApiException.execution(
              "several series match %s; many-to-one matching needs group_left or group_right"
                  .formatted(partner.group(pairing)));
        }
        taken.set(step);
      }
    }
    return result;
  }

  private Map<String, String> labelsOf(Series member, Series partner) {
    Map<String, String> labels = new TreeMap<>(member.labels());
    if (!filters()) {
      labels.remove(Matcher.NAME);
    }
    if (matching.group() == Matching.Group.NONE) {
      labels.keySet().removeIf(label -> !pairing.keeps(label));
    }
    for (String label : matching.include()) {
      labels = Series.with(labels, label, partner.label(label));
    }
    return labels;
  }

  /** As in Prometheus, a duplicate is no fault at a step where the other side is empty. */
  private static void checkUnique(
      Map<Map<String, String>, List<Series>> partners, List<Series> many) {
    BitSet asked = new BitSet();
    for (Series series : many) {
      for (int step : series.present()) {
        asked.set(step);
      }
    }
    partners.forEach(
        (labels, group) -> {
          BitSet seen = new BitSet();
          for (Series series : group) {
            for (int step : series.present()) {
              if (seen.get(step) && asked.get(step)) {
                throw ApiException.execution(
                    "both sides have several series for %s; many-to-many matching is not allowed"
                        .formatted(labels));
              }
              seen.set(step);
            }
          }
        });
  }
}
