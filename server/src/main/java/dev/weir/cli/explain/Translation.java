package dev.weir.cli.explain;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.weir.common.config.Config;
import dev.weir.common.rules.Source;
import dev.weir.router.otlp.OtlpTranslation;
import dev.weir.router.route.Explainer.Question;
import dev.weir.router.route.plan.LabelSyntax;
import dev.weir.router.statsd.StatsdTranslation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Does to a series what its input would before the rules. A name that a store takes is held to have
 * been translated already, so that one copied from the store or the page is not prefixed twice.
 */
final class Translation {
  private Translation() {}

  /** Empty if StatsD's mappings drop the series. */
  static Optional<Question> of(Question sent, Config config) {
    Map<String, String> labels = new LinkedHashMap<>();
    sent.labels().forEach((key, value) -> labels.merge(label(key), value, (a, b) -> a + ";" + b));
    if (LabelSyntax.isMetricName(bytes(sent.name()), 0, bytes(sent.name()).length)) {
      return Optional.of(with(sent, sent.name(), labels, sent.resource()));
    }
    String plain = sent.name().replaceAll("[^\\w:]", "_");
    plain = plain.matches("\\d.*") ? "_" + plain : plain;
    return switch (sent.source()) {
      case STATSD ->
          StatsdTranslation.of(sent.name(), labels, sent.type(), config.statsd())
              .map(
                  seen ->
                      new Question(
                          seen.name(),
                          seen.labels(),
                          sent.resource(),
                          sent.tenant(),
                          seen.type(),
                          Source.STATSD));
      case OTLP ->
          Optional.of(
              with(sent, OtlpTranslation.name(sent.name(), sent.type()), labels, sent.resource()));
      case GRAPHITE -> Optional.of(with(sent, plain, labels, withPath(sent)));
      case REMOTE_WRITE, SCRAPE -> Optional.of(with(sent, plain, labels, sent.resource()));
    };
  }

  private static String label(String key) {
    boolean legal = LabelSyntax.isLabelName(bytes(key), 0, bytes(key).length);
    return legal || LabelSyntax.translate(key).isEmpty() ? key : LabelSyntax.translate(key);
  }

  private static Map<String, String> withPath(Question sent) {
    Map<String, String> hidden = new LinkedHashMap<>(sent.resource());
    List<String> parts = Splitter.on('.').splitToList(sent.name());
    for (int i = 0; i < parts.size(); i++) {
      hidden.put("__g" + i + "__", parts.get(i));
    }
    return hidden;
  }

  private static Question with(
      Question sent, String name, Map<String, String> labels, Map<String, String> resource) {
    return new Question(name, labels, resource, sent.tenant(), sent.type(), sent.source());
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
