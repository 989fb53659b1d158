package dev.weir.cli.usage.report;

import org.jspecify.annotations.Nullable;

/**
 * Which metrics a report lists.
 *
 * @param tenant null for all
 * @param search text that their names contain
 * @param shares bounds the lists of tenants and groups; 0, from earlier versions, leaves that to
 *     {@code limit}
 */
public record Query(@Nullable String tenant, String search, Order order, int limit, int shares) {
  public static final int USUAL_LIMIT = 500;
  public static final int MAX_LIMIT = 10_000;

  /** A query whose limit bounds every list. */
  public Query(@Nullable String tenant, String search, Order order, int limit) {
    this(tenant, search, order, limit, limit);
  }

  /** What "largest" means. */
  public enum Order {
    OUTPUT,
    INPUT,
    SAMPLES
  }

  public static Query top(int limit) {
    return new Query(null, "", Order.OUTPUT, limit);
  }

  /** Reads a URL's parameters, or throws {@link IllegalArgumentException}. */
  public static Query parse(
      @Nullable String tenant,
      @Nullable String search,
      @Nullable String sort,
      @Nullable String limit) {
    return new Query(
        tenant,
        search == null ? "" : search,
        sort == null ? Order.OUTPUT : order(sort),
        limit == null ? USUAL_LIMIT : limit("limit", limit));
  }

  /** The same with a URL's {@code shares} parameter, if it has one. */
  public Query withShares(@Nullable String most) {
    return most == null ? this : new Query(tenant, search, order, limit, limit("shares", most));
  }

  private static Order order(String word) {
    return switch (word) {
      case "output" -> Order.OUTPUT;
      case "input" -> Order.INPUT;
      case "samples" -> Order.SAMPLES;
      default -> throw new IllegalArgumentException("sort must be output, input or samples");
    };
  }

  private static int limit(String name, String text) {
    int limit = text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
    if (limit < 1 || limit > MAX_LIMIT) {
      throw new IllegalArgumentException(name + " must be a whole number from 1 to " + MAX_LIMIT);
    }
    return limit;
  }
}
