package dev.weir.query.internal.impact;

import dev.weir.query.internal.read.Dialect;
import dev.weir.query.internal.read.QueryReads;
import dev.weir.query.internal.read.Read;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.FoundQuery;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** A set of queries, parsed once, so that many configurations can be judged against it. */
public final class KnownQueries {
  private final Found found;
  private final List<QueryReads> queries;
  private final TypeClues clues;
  private final Map<String, List<Reader>> byName = new HashMap<>();
  private final Map<Reader, Predicate<String>> byPattern = new LinkedHashMap<>();

  /** One selector, and the query that has it. */
  public record Reader(FoundQuery query, Read read) {}

  public KnownQueries(Found found, Duration scrapeInterval) {
    this(found, scrapeInterval, Dialect.PLAIN);
  }

  public KnownQueries(Found found, Duration scrapeInterval, Dialect dialect) {
    this.found = found;
    queries =
        found.queries().stream()
            .map(query -> QueryReads.of(query, scrapeInterval.toMillis(), dialect))
            .toList();
    clues = new TypeClues(queries.stream().flatMap(query -> query.reads().stream()).toList());
    for (QueryReads query : queries) {
      for (Read read : query.reads()) {
        Reader reader = new Reader(query.query(), read);
        read.names()
            .ifPresentOrElse(
                names ->
                    names.forEach(
                        name -> byName.computeIfAbsent(name, key -> new ArrayList<>()).add(reader)),
                () -> byPattern.put(reader, read.nameTest()));
      }
    }
  }

  public Found found() {
    return found;
  }

  public List<QueryReads> queries() {
    return queries;
  }

  public TypeClues clues() {
    return clues;
  }

  /** The metrics that some selector names outright. */
  public Set<String> names() {
    return Collections.unmodifiableSet(byName.keySet());
  }

  /** The selectors that may have any of these names. */
  public List<Reader> readersOf(Collection<String> names) {
    List<Reader> readers = new ArrayList<>();
    names.forEach(name -> readers.addAll(byName.getOrDefault(name, List.of())));
    byPattern.forEach(
        (reader, test) -> {
          if (names.stream().anyMatch(test)) {
            readers.add(reader);
          }
        });
    return readers;
  }

  /** The words of queries and files that could not be parsed, any of which may be a metric. */
  public Set<String> doubtfulNames() {
    Set<String> words = new HashSet<>();
    found.unread().forEach(file -> words.addAll(file.words()));
    queries.stream()
        .filter(query -> query.problem() != null)
        .forEach(query -> words.addAll(query.query().words()));
    return words;
  }
}
