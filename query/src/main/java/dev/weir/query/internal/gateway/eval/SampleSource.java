package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.promql.Expr;
import java.util.function.Consumer;

/** The store, for one request. Its methods throw {@code ApiException}. */
public interface SampleSource {
  /** Evaluates plain PromQL, and hands over each series of the result in {@code buffer}. */
  void read(Expr query, Grid grid, Samples buffer, Consumer<Samples> each);

  /** Throws once the client has left, or the time is up. */
  void checkWanted();
}
