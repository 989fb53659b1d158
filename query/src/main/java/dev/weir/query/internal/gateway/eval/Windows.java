package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Modifiers;
import java.util.Optional;

/** Where a range or a subquery looks at each step of a grid. */
final class Windows {
  /** Prometheus's own default, for a subquery that runs here and names no step. */
  private static final long DEFAULT_STEP_MILLIS = 60_000;

  private static final int MAX_SUBQUERY_STEPS = 1_000_000;

  interface Reader {
    double read(Window window, int step);
  }

  private final Expr matrix;
  private final Grid grid;
  private final Modifiers modifiers;
  private final long rangeMillis;
  private final long firstEndMillis;
  private final long strideMillis;

  Windows(Expr matrix, Grid grid) {
    this.matrix = matrix;
    this.grid = grid;
    if (matrix instanceof Expr.Range range) {
      modifiers = range.selector().modifiers();
      rangeMillis = Trees.millis(range.range());
    } else if (matrix instanceof Expr.Subquery subquery) {
      modifiers = subquery.modifiers();
      rangeMillis = Trees.millis(subquery.range());
    } else {
      throw ApiException.execution("expected a range or a subquery");
    }
    if (modifiers.edges() != Modifiers.Edges.PLAIN) {
      throw ApiException.execution("a custom function takes no anchored or smoothed range");
    }
    firstEndMillis =
        (modifiers.at() == null ? grid.startMillis() : Trees.millis(modifiers.at()))
            - (modifiers.offset() == null ? 0 : Trees.millis(modifiers.offset()));
    strideMillis = modifiers.at() == null ? grid.stepMillis() : 0;
  }

  /** One range that, evaluated at the grid's end, holds the samples of every window. */
  Expr covering() {
    Expr whole =
        Expr.NumberLiteral.ofMillis(endMillis(grid.steps() - 1) - firstEndMillis + rangeMillis);
    return matrix instanceof Expr.Subquery sub
        ? new Expr.Subquery(sub.operand(), whole, sub.step(), modifiers, sub.span())
        : new Expr.Range(((Expr.Range) matrix).selector(), whole, matrix.span());
  }

  /** The multiples of a subquery's step that fall in any window, if any do. */
  Optional<Grid> inner(Expr.Subquery subquery) {
    long step = subquery.step() == null ? DEFAULT_STEP_MILLIS : Trees.millis(subquery.step());
    if (step <= 0) {
      throw ApiException.execution("a subquery's step must be at least 1ms");
    }
    long first = Math.floorDiv(firstEndMillis - rangeMillis, step) + 1;
    long steps = Math.floorDiv(endMillis(grid.steps() - 1), step) - first + 1;
    if (steps > MAX_SUBQUERY_STEPS) {
      throw ApiException.execution("a subquery has over a million steps; make its step longer");
    }
    return steps > 0 ? Optional.of(new Grid(first * step, step, (int) steps)) : Optional.empty();
  }

  /** Fills {@code result} at each step whose window has a sample. */
  void slide(Samples samples, Series result, Workspace workspace, Reader reader) {
    int from = 0;
    int to = 0;
    for (int step = 0; step < grid.steps(); step++) {
      workspace.checkWanted();
      long end = endMillis(step);
      while (to < samples.count() && samples.millis(to) <= end) {
        to++;
      }
      while (from < to && samples.millis(from) <= end - rangeMillis) {
        from++;
      }
      if (from < to) {
        var window = new Window(samples, from, to, end, rangeMillis, grid.millisAt(step));
        result.set(step, reader.read(window, step));
      }
    }
  }

  private long endMillis(int step) {
    return firstEndMillis + step * strideMillis;
  }
}
