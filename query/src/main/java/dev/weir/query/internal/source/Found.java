package dev.weir.query.internal.source;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a search came back with.
 *
 * @param skipped how many queries are for other kinds of data source
 * @param notes how far the sources can be relied on, in sentences
 */
public record Found(
    List<FoundQuery> queries, List<Unread> unread, int skipped, List<String> notes) {
  public static final Found NOTHING = new Found(List.of(), List.of(), 0);

  public Found(List<FoundQuery> queries, List<Unread> unread, int skipped) {
    this(queries, unread, skipped, List.of());
  }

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
        skipped + other.skipped,
        Stream.concat(notes.stream(), other.notes.stream()).toList());
  }
}
