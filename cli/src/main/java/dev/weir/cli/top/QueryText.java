package dev.weir.cli.top;

import dev.weir.cli.usage.internal.Effect;
import dev.weir.cli.usage.internal.QuerySummary;
import dev.weir.cli.usage.internal.Readers;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The lines of {@code weir top} that come from knowing the queries. */
final class QueryText {
  private QueryText() {}

  static String ofLabel(MetricUsage metric, MetricUsage.Label label) {
    Readers.Some readers =
        metric.readers() == null ? null : metric.readers().labels().get(label.name());
    return readers == null || readers.count() == 0 ? "" : " (read by " + readers.count() + ")";
  }

  static List<String> ofAdvice(MetricUsage metric) {
    Effect effect = metric.readers() == null ? null : metric.readers().advice();
    return effect == null ? List.of() : effect("It", effect);
  }

  /** The previews that would change something, and how far all this can be trusted. */
  static List<String> summary(Report report) {
    QuerySummary queries =
        Objects.requireNonNullElse(report.queries(), new QuerySummary(0, List.of(), Map.of()));
    List<String> lines = new ArrayList<>();
    int harmless = 0;
    for (Map.Entry<String, Effect> preview : queries.previews().entrySet()) {
      if (preview.getValue().examples().isEmpty()) {
        harmless++;
      } else {
        lines.addAll(effect("The preview " + preview.getKey(), preview.getValue()));
      }
    }
    if (harmless > 0) {
      lines.add(harmless + " preview(s) would change no known query.");
    }
    if (queries.count() == 0
        && report.metrics().stream().anyMatch(metric -> metric.advice() != null)) {
      lines.add(
          "This advice is blind: Weir knows no queries. Name them in impact.paths, or use weir advise.");
    }
    queries.notes().forEach(note -> lines.add(Terminal.safe(note)));
    if (!lines.isEmpty()) {
      lines.add(0, "");
    }
    return lines;
  }

  private static List<String> effect(String subject, Effect effect) {
    List<String> lines = new ArrayList<>();
    lines.add(
        effect.examples().isEmpty()
            ? subject + " would change no known query."
            : "%s would change %d of the known queries%s, such as:"
                .formatted(
                    subject,
                    effect.changed(),
                    effect.unknown() == 0 ? "" : ", and perhaps " + effect.unknown() + " more"));
    effect.examples().stream()
        .limit(2)
        .forEach(
            example -> lines.addAll(List.of("  " + example.source(), "      " + example.reason())));
    return lines.stream().map(Terminal::safe).toList();
  }
}
