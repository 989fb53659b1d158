package dev.weir.query.internal.gateway.limit;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.gateway.eval.SampleSource;
import dev.weir.query.internal.gateway.eval.Samples;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.Span;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.atomic.DoubleAccumulator;

/**
 * Estimates what a query will read, before it runs. No store reports the series that it read, so
 * for each selector the store is asked how many series fit and how dense they are, in a few short
 * windows spread over the time that the query covers. Safe on any thread.
 */
public final class ReadEstimator {
  private static final long WINDOW_MILLIS = 300_000;
  private static final int MAX_WINDOWS = 5;
  private static final double MIN_POINTS_PER_SERIES = 60;
  private static final double USUAL_POINTS_PER_WINDOW = 20;

  /** {@code dataReads} is {@code points}, with every series counted as at least 60. */
  public record Reads(double series, double points, double dataReads) {
    public static final Reads NONE = new Reads(0, 0, 0);

    Reads plus(Reads other) {
      return new Reads(series + other.series, points + other.points, dataReads + other.dataReads);
    }
  }

  private record Size(double series, double pointsPerWindow) {}

  private final Cache<HashCode, Size> sizes =
      CacheBuilder.newBuilder().maximumSize(20_000).expireAfterWrite(Duration.ofMinutes(1)).build();

  /** {@code reader} tells apart those to whom the store shows different series. */
  public Reads estimate(
      Expr query, Grid grid, String reader, SampleSource store, MemoryBudget.Account memory) {
    return new Walk(grid, reader, store, new Samples(memory))
        .reads(query, grid.startMillis(), grid.endMillis());
  }

  private final class Walk {
    private final Grid grid;
    private final String reader;
    private final SampleSource store;
    private final Samples buffer;

    Walk(Grid grid, String reader, SampleSource store, Samples buffer) {
      this.grid = grid;
      this.reader = reader;
      this.store = store;
      this.buffer = buffer;
    }

    /** For a node that is evaluated from one time to another. */
    Reads reads(Expr expr, long from, long to) {
      if (expr instanceof Expr.Selector selector) {
        return selected(
            selector, shift(from, selector.modifiers()), shift(to, selector.modifiers()));
      } else if (expr instanceof Expr.Range range) {
        Modifiers modifiers = range.selector().modifiers();
        return selected(
            range.selector(), shift(from, modifiers) - millis(range.range()), shift(to, modifiers));
      } else if (expr instanceof Expr.Subquery sub) {
        return reads(
            sub.operand(),
            shift(from, sub.modifiers()) - millis(sub.range()),
            shift(to, sub.modifiers()));
      }
      return expr.children().stream()
          .map(child -> reads(child, from, to))
          .reduce(Reads.NONE, Reads::plus);
    }

    private long shift(long millis, Modifiers modifiers) {
      Expr at = modifiers.at();
      long moment = millis;
      if (at instanceof Expr.Call edge) {
        moment = edge.function().equals("start") ? grid.startMillis() : grid.endMillis();
      } else if (at != null) {
        moment = millis(at);
      }
      return moment - (modifiers.offset() == null ? 0 : millis(modifiers.offset()));
    }

    /** A duration that depends on the query's step or range is taken as one step. */
    private long millis(Expr duration) {
      return PromQl.constant(duration).isPresent() ? Trees.millis(duration) : grid.stepMillis();
    }

    private Reads selected(Expr.Selector selector, long from, long to) {
      // An instant selector looks back five minutes.
      long span = to > from ? to - from : WINDOW_MILLIS;
      Size size = size(selector.withModifiers(Modifiers.NONE), to, span);
      double each = size.pointsPerWindow * (double) span / WINDOW_MILLIS;
      return new Reads(
          size.series, size.series * each, size.series * Math.max(MIN_POINTS_PER_SERIES, each));
    }

    private Size size(Expr.Selector selector, long endMillis, long spanMillis) {
      int windows = (int) Math.min(MAX_WINDOWS, (spanMillis + WINDOW_MILLIS - 1) / WINDOW_MILLIS);
      long step = Math.max(WINDOW_MILLIS, spanMillis / windows);
      HashCode key =
          Hashing.sha256()
              .newHasher()
              .putInt(reader.length())
              .putUnencodedChars(reader)
              .putLong(endMillis / WINDOW_MILLIS)
              .putLong(step / WINDOW_MILLIS * MAX_WINDOWS + windows)
              .putUnencodedChars(PromQl.print(selector))
              .hash();
      Size size = sizes.getIfPresent(key);
      if (size == null) {
        size = ask(selector, new Grid(endMillis - (windows - 1) * step, step, windows));
        sizes.put(key, size);
      }
      return size;
    }

    private Size ask(Expr.Selector selector, Grid moments) {
      Expr window = new Expr.Range(selector, Expr.NumberLiteral.ofMillis(WINDOW_MILLIS), Span.NONE);
      double series = largest("count", "last_over_time", window, moments, 0);
      return new Size(
          series,
          series == 0
              ? 0
              : largest("avg", "count_over_time", window, moments, USUAL_POINTS_PER_WINDOW));
    }

    private double largest(
        String operator, String function, Expr window, Grid moments, double ifRefused) {
      DoubleAccumulator largest = new DoubleAccumulator(Math::max, 0);
      try {
        store.read(
            Trees.aggregate(operator, Grouping.NONE, Expr.Call.of(function, window)),
            moments,
            buffer,
            samples ->
                Arrays.stream(samples.values(0, samples.count())).forEach(largest::accumulate));
      } catch (ApiException e) {
        // count_over_time fails on metrics that differ in their names alone. What the store will
        // not even count, it will refuse again in the query's own words.
        if (e.status() != 400 && e.status() != 422) {
          throw e;
        }
        return ifRefused;
      }
      return largest.get();
    }
  }
}
