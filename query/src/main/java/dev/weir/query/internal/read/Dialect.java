package dev.weir.query.internal.read;

import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Functions;
import dev.weir.query.internal.promql.PromQl;
import java.util.function.UnaryOperator;

/**
 * What queries may use beyond PromQL, where a gateway stands before the store.
 *
 * @param toStored gives the query over stored series, or throws {@code PromQlException}
 */
public record Dialect(Functions functions, UnaryOperator<Expr> toStored) {
  public static final Dialect PLAIN = new Dialect(Functions.PROMETHEUS, UnaryOperator.identity());

  Expr parse(String text) {
    return PromQl.parse(text, functions);
  }

  Expr stored(String text) {
    return toStored.apply(parse(text));
  }
}
