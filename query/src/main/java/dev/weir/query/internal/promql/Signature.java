package dev.weir.query.internal.promql;

import java.util.List;

/**
 * What a function takes and gives.
 *
 * @param parameters the types of the arguments; the last stands for all further ones
 * @param grouped whether a call may have {@code by} or {@code without}, as an aggregation may
 */
public record Signature(
    String name,
    ValueType result,
    List<ValueType> parameters,
    int minArguments,
    int maxArguments,
    boolean grouped) {
  public Signature {
    parameters = List.copyOf(parameters);
  }

  /** A function with exactly these parameters. */
  public static Signature of(String name, ValueType result, ValueType... parameters) {
    return new Signature(
        name, result, List.of(parameters), parameters.length, parameters.length, false);
  }

  public Signature withArguments(int min, int max) {
    return new Signature(name, result, parameters, min, max, grouped);
  }

  public Signature withGrouping() {
    return new Signature(name, result, parameters, minArguments, maxArguments, true);
  }
}
