package dev.weir.loadtest.traffic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.Map;

/** A pod's counters as a page in Prometheus's text format. */
final class PageReport {
  private PageReport() {}

  static byte[] encode(Shape shape, int count) {
    var page = new StringBuilder();
    for (int i = 0; i < shape.metrics().size(); i++) {
      String name = shape.metrics().get(i).metricName(i);
      page.append("# HELP " + name + " Work done.\n# TYPE " + name + " counter\n");
      for (Map<String, String> attributes : shape.attributeSets()) {
        String labels =
            attributes.entrySet().stream()
                .map(label -> label.getKey() + "=\"" + label.getValue() + '"')
                .sorted()
                .collect(joining(","));
        page.append(name + "{" + labels + "} " + count + "\n");
      }
    }
    return page.toString().getBytes(UTF_8);
  }
}
