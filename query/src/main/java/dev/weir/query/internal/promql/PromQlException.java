package dev.weir.query.internal.promql;

/** A query that is not PromQL. The message starts with the line and column, as Prometheus's do. */
public final class PromQlException extends IllegalArgumentException {
  private final int offset;
  private final String fault;

  public PromQlException(String query, int offset, String fault) {
    super(position(query, offset) + ": parse error: " + fault);
    this.offset = offset;
    this.fault = fault;
  }

  public int offset() {
    return offset;
  }

  /** The message without the position. */
  public String fault() {
    return fault;
  }

  /** An offset as {@code line:column}, both counted from 1. */
  public static String position(String query, int offset) {
    String before = query.substring(0, Math.min(offset, query.length()));
    long line = 1 + before.chars().filter(c -> c == '\n').count();
    return line + ":" + (before.length() - before.lastIndexOf('\n'));
  }
}
