package dev.weir.query.internal.source;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a search came back with.
 *
 * @param skipped how many queries are for other kinds of data source
 */
public record Found(List<FoundQuery> queries, List<Unread> unread, int skipped) {
  public static final Found NOTHING = new Found(List.of(), List.of(), 0);

  /**
   * A source that may hold queries, and could not be read.
   *
   * @param words whatever in it could be a metric's name
   */
  public record Unread(String source, String problem, Set<String> words) {}

  public Found plus(Found other) {
    return new Found(
        Stream.concat(queries.stream(), other.queries.stream()).toList(),
        Stream.concat(unread.stream(), other.unread.stream()).toList(),
        skipped + other.skipped);
  }
}
