package dev.weir.query.internal.promql;

import org.jspecify.annotations.Nullable;

/**
 * What may follow a selector or a subquery.
 *
 * @param offset a duration: see {@link Expr}
 * @param at a number of seconds, or a call of {@code start} or {@code end}
 */
public record Modifiers(@Nullable Expr offset, @Nullable Expr at, Edges edges) {
  public static final Modifiers NONE = new Modifiers(null, null, Edges.PLAIN);

  /** How the samples at the ends of a range are taken. */
  public enum Edges {
    PLAIN,
    ANCHORED,
    SMOOTHED
  }

  public Modifiers withOffset(@Nullable Expr offset) {
    return new Modifiers(offset, at, edges);
  }

  public Modifiers withAt(@Nullable Expr at) {
    return new Modifiers(offset, at, edges);
  }
}
