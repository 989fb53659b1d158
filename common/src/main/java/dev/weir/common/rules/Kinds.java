package dev.weir.common.rules;

import dev.weir.common.frame.SampleType;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.mistake.Spelling;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The filters on type, source and temporality. Each is worked out at load for every pair of source
 * and type, into one bit of a {@code long}, so that matching them all is a single test.
 */
public final class Kinds {
  static final long ALL = -1L;

  static final List<String> FILTERS =
      List.of(
          "__metric_type__",
          "__metric_source__",
          "__temporality__",
          "__otel_type__",
          "__otel_temporality__");

  private static final int TYPES = SampleType.values().length;

  private Kinds() {}

  /** Returns the word for a type in a rule. */
  public static String word(SampleType type) {
    String word = type.name().toLowerCase(Locale.ROOT);
    return word.endsWith("exponential") ? word + "_histogram" : word;
  }

  static long bit(Source source, SampleType type) {
    return 1L << (source.ordinal() * TYPES + type.ordinal());
  }

  static long matching(Filter filter) {
    Glob glob = filter.glob();
    Set<String> known = new LinkedHashSet<>();
    long kinds = 0;
    for (Source source : Source.values()) {
      for (SampleType type : SampleType.values()) {
        List<String> words = words(filter.label(), source, type);
        known.addAll(words);
        boolean fits =
            glob.isNegated()
                ? !words.isEmpty() && words.stream().allMatch(glob::matches)
                : words.stream().anyMatch(glob::matches);
        kinds |= fits != filter.isInverted() ? bit(source, type) : 0;
      }
    }
    for (Wildcard choice : glob.alternatives()) {
      if (known.stream().noneMatch(choice::matches)) {
        String written = choice.example("*");
        throw new InvalidValueException(
            "has \"" + written + "\", which is no " + filter.label(),
            Spelling.suggest(written, known));
      }
    }
    return kinds;
  }

  /** Returns the values that a series has for a filter; none is like a missing label. */
  private static List<String> words(String filter, Source source, SampleType type) {
    if (filter.startsWith("__otel_") && source != Source.OTLP) {
      return List.of();
    }
    return switch (filter) {
      case "__metric_type__" -> List.of(word(type));
      case "__metric_source__" -> sourceWords(source);
      case "__otel_type__" -> otelWords(type);
      default ->
          type == SampleType.GAUGE ? List.of() : List.of(type.isDelta() ? "delta" : "cumulative");
    };
  }

  private static List<String> sourceWords(Source source) {
    return switch (source) {
      case OTLP -> List.of("otlp", "open_telemetry");
      case STATSD -> List.of("statsd", "dogstatsd");
      case REMOTE_WRITE -> List.of("remote_write", "prometheus");
      case SCRAPE -> List.of("scrape", "prometheus", "open_metrics");
      case GRAPHITE -> List.of("graphite", "carbon");
    };
  }

  private static List<String> otelWords(SampleType type) {
    return switch (type) {
      case CUMULATIVE_COUNTER, DELTA_COUNTER -> List.of("monotonic_sum");
      case GAUGE -> List.of("gauge");
      case DELTA_GAUGE -> List.of("sum");
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM -> List.of("histogram");
      case CUMULATIVE_EXPONENTIAL, DELTA_EXPONENTIAL -> List.of("exp_histogram");
      case SUMMARY -> List.of("summary");
      case MEASUREMENT, SET -> List.of();
    };
  }
}
