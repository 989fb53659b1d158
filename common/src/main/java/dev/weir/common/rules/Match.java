package dev.weir.common.rules;

import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Filters that a series must all fit, written {@code label:glob label:glob}. Immutable. */
public final class Match {
  /** Fits every series. */
  public static final Match ALL = new Match("", List.of(), Kinds.ALL);

  private final String text;
  private final Filter[] filters;
  private final long kinds;

  Match(String text, List<Filter> filters, long kinds) {
    this.text = text;
    this.filters = filters.toArray(Filter[]::new);
    this.kinds = kinds;
  }

  /**
   * One {@code label:glob}. An inverted one fits exactly the series that the plain one does not.
   */
  public record Term(String label, Glob glob, boolean inverted) {}

  /** Returns the filters on labels. */
  public List<Term> terms() {
    return Arrays.stream(filters).map(f -> new Term(f.label(), f.glob(), f.isInverted())).toList();
  }

  /** Parses an expression, or throws {@code InvalidValueException}. */
  public static Match parse(String text) {
    return MatchParser.parse(text);
  }

  /** Allocates nothing. The labels include {@code __name__}; the type is the one that was sent. */
  public boolean matches(Labels labels, Source source, SampleType type) {
    return admits(source, type) && matchesLabels(labels);
  }

  /** As {@link #matches}, whatever the type, source and temporality. */
  public boolean matchesLabels(Labels labels) {
    for (Filter filter : filters) {
      if (!filter.matches(labels)) {
        return false;
      }
    }
    return true;
  }

  /** Whether it filters on type, source or temporality. */
  public boolean filtersKinds() {
    return kinds != Kinds.ALL;
  }

  /** Whether the filters on type, source and temporality let such a series through. */
  public boolean admits(Source source, SampleType type) {
    return (kinds & Kinds.bit(source, type)) != 0;
  }

  /** Returns the types that can get through. */
  public List<SampleType> types() {
    return Arrays.stream(SampleType.values())
        .filter(type -> Arrays.stream(Source.values()).anyMatch(source -> admits(source, type)))
        .toList();
  }

  /** Returns the labels that the filters read. */
  public Set<String> labelNames() {
    return Arrays.stream(filters).map(Filter::label).collect(Collectors.toCollection(TreeSet::new));
  }

  /** Returns the globs of the filters on one label. */
  public List<Glob> globsOf(String label) {
    return Arrays.stream(filters).filter(f -> f.label().equals(label)).map(Filter::glob).toList();
  }

  /** Whether only series whose label fits this glob get through, by a filter that says so. */
  public boolean requires(String label, Glob glob) {
    return Arrays.stream(filters)
        .anyMatch(f -> f.label().equals(label) && f.glob().equals(glob) && !f.isInverted());
  }

  /** Whether the filters on one label let a series through whose value fits just these globs. */
  public boolean admits(String label, Predicate<Glob> fits) {
    return Arrays.stream(filters)
        .allMatch(f -> !f.label().equals(label) || fits.test(f.glob()) != f.isInverted());
  }

  List<Filter> filters() {
    return List.of(filters);
  }

  long kinds() {
    return kinds;
  }

  /** Returns the expression with its spacing and the order of its filters made uniform. */
  String canonical() {
    return MatchParser.terms(text).stream().sorted().collect(Collectors.joining(" "));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Match match && text.equals(match.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
