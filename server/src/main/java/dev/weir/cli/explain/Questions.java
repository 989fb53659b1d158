package dev.weir.cli.explain;

import dev.weir.common.frame.SampleType;
import dev.weir.common.mistake.Spelling;
import dev.weir.common.rules.Kinds;
import dev.weir.common.rules.Source;
import dev.weir.router.route.Explainer.Question;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Makes a question of what a user typed. */
public final class Questions {
  private Questions() {}

  /**
   * Throws {@link IllegalArgumentException} with a message for the user.
   *
   * @param type empty to go by the series' name
   */
  public static Question of(
      String series, Map<String, String> resource, String tenant, String type, String source) {
    SeriesText parsed = SeriesText.parse(series);
    return new Question(
        parsed.name(),
        parsed.labels(),
        resource,
        tenant,
        type.isEmpty() ? typeOf(parsed) : choose("type", type, types()),
        choose("source", source, sources()));
  }

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static SampleType typeOf(SeriesText series) {
    String name = series.name();
    if (series.labels().containsKey("quantile")) {
      return SampleType.SUMMARY;
    }
    return Stream.of("_total", "_count", "_sum", "_bucket").anyMatch(name::endsWith)
        ? SampleType.CUMULATIVE_COUNTER
        : SampleType.GAUGE;
  }

  private static Map<String, SampleType> types() {
    Map<String, SampleType> types = new LinkedHashMap<>();
    types.put("counter", SampleType.CUMULATIVE_COUNTER);
    types.put("histogram", SampleType.CUMULATIVE_HISTOGRAM);
    Stream.of(SampleType.values()).forEach(type -> types.put(Kinds.word(type), type));
    return types;
  }

  private static Map<String, Source> sources() {
    Map<String, Source> sources = new LinkedHashMap<>();
    Stream.of(Source.values()).forEach(source -> sources.put(word(source), source));
    return sources;
  }

  private static <T> T choose(String what, String word, Map<String, T> choices) {
    T chosen = choices.get(word);
    if (chosen == null) {
      throw new IllegalArgumentException(
          "\"" + word + "\" is not a " + what + "; " + Spelling.suggest(word, choices.keySet()));
    }
    return chosen;
  }
}
