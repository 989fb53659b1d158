package dev.weir.query.internal.promql;

/** Where a part of a query stands in its text: char offsets, the end exclusive. */
public record Span(int start, int end) {
  /** For a node that was built and not parsed. */
  public static final Span NONE = new Span(0, 0);
}
