package dev.weir.loadtest.traffic;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;

/** A pod's counters as DogStatsD lines. */
final class StatsdReport {
  private StatsdReport() {}

  static byte[] encode(Shape shape, int count) {
    var lines = new StringBuilder();
    for (int i = 0; i < shape.metrics().size(); i++) {
      for (Map<String, String> tags : shape.attributeSets()) {
        lines.append(shape.metrics().get(i).metricName(i)).append(':').append(Math.min(count, 1));
        lines.append("|c|#job:").append(Template.SERVICE_NAME);
        tags.forEach((name, value) -> lines.append(',').append(name).append(':').append(value));
        lines.append('\n');
      }
    }
    return lines.toString().getBytes(UTF_8);
  }
}
