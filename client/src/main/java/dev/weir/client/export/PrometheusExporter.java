package dev.weir.client.export;

import dev.weir.client.internal.PrometheusNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Keeps running totals, and prints them in Prometheus's text format for the application to serve.
 */
public final class PrometheusExporter implements Exporter {
  /** The {@code Content-Type} with which to serve {@link #text}. */
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final String namespace;
  private final List<Double> bounds;
  private Map<Object, Point> totals = Map.of();
  private volatile String text = "";

  private PrometheusExporter(Builder builder) {
    namespace = builder.namespace;
    bounds = builder.bounds;
  }

  public static Builder builder() {
    return new Builder();
  }

  /** Returns the totals as of the last flush. */
  public String text() {
    return text;
  }

  @Override
  public List<Double> exactBounds() {
    return bounds;
  }

  @Override
  public void export(Flush flush) throws IOException {
    var next = new HashMap<Object, Point>();
    var families = new TreeMap<String, List<Point>>();
    for (Point point : flush.points()) {
      Point before = totals.get(point.seriesKey());
      Point total = before == null ? point : before.plus(point);
      next.put(point.seriesKey(), total);
      families.computeIfAbsent(name(point), name -> new ArrayList<>()).add(total);
    }
    totals = next;

    // One spec cannot give two metrics the same name, but two specs can.
    var clashes = new TreeSet<String>();
    var out = new StringBuilder();
    families.forEach(
        (name, points) -> {
          Point first = points.get(0);
          if (points.removeIf(point -> !point.isOfSameMetric(first))) {
            clashes.add(name);
          }
          printFamily(out, name, points);
        });
    text = out.toString();
    if (!clashes.isEmpty()) {
      throw new IOException("two metrics share a name, and one is left out: " + clashes);
    }
  }

  @Override
  public String toString() {
    return "Prometheus text";
  }

  private String name(Point point) {
    String dotted = point.dottedName(namespace);
    return point.value() instanceof Value.Count
        ? PrometheusNames.counter(dotted)
        : PrometheusNames.metric(dotted);
  }

  private static String type(Point point) {
    if (point.value() instanceof Value.Count) {
      return "counter";
    }
    return point.value() instanceof Value.Level ? "gauge" : "histogram";
  }

  private void printFamily(StringBuilder out, String name, List<Point> points) {
    String description = points.get(0).description().strip();
    out.append(
        "# HELP " + name + " " + (description.isEmpty() ? name : escape(description)) + "\n");
    out.append("# TYPE " + name + " " + type(points.get(0)) + "\n");
    for (Point point : points) {
      var pairs = new StringJoiner(",");
      point.tags().forEach((tag, value) -> pairs.add(label(PrometheusNames.label(tag), value)));
      String labels = pairs.toString();
      if (point.value() instanceof Value.Count count) {
        printSample(out, name, labels, count.increase());
      } else if (point.value() instanceof Value.Level level) {
        printSample(out, name, labels, Decimals.text(level.value()));
      } else {
        printHistogram(out, name, labels, (Distribution) point.value());
      }
    }
  }

  private void printHistogram(StringBuilder out, String name, String labels, Distribution total) {
    String others = labels.isEmpty() ? "" : labels + ",";
    for (double bound : bounds) {
      String le = label("le", Decimals.text(bound));
      printSample(out, name + "_bucket", others + le, total.countAtMost(bound));
    }
    printSample(out, name + "_bucket", others + label("le", "+Inf"), total.count());
    printSample(out, name + "_sum", labels, Decimals.text(total.sum()));
    printSample(out, name + "_count", labels, total.count());
  }

  private static void printSample(StringBuilder out, String name, String labels, Object value) {
    out.append(name).append(labels.isEmpty() ? "" : "{" + labels + "}");
    out.append(' ').append(value).append('\n');
  }

  private static String label(String name, String value) {
    return name + "=\"" + escape(value).replace("\"", "\\\"") + "\"";
  }

  private static String escape(String text) {
    return text.replace("\\", "\\\\").replace("\n", "\\n");
  }

  /** The exporter's settings. */
  public static final class Builder {
    private String namespace = "";
    private List<Double> bounds =
        List.of(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0);

    private Builder() {}

    /** Goes before every name. */
    public Builder namespace(String namespace) {
      this.namespace = Objects.requireNonNull(namespace);
      return this;
    }

    /** The upper bounds of every histogram's buckets: by default eleven, from 0.005 to 10. */
    public Builder bucketBoundaries(double... boundaries) {
      for (int i = 0; i < boundaries.length; i++) {
        if (!Double.isFinite(boundaries[i]) || (i > 0 && boundaries[i] <= boundaries[i - 1])) {
          throw new IllegalArgumentException(
              "bucket boundaries must be finite, and rise: " + Arrays.toString(boundaries));
        }
      }
      bounds = Arrays.stream(boundaries).boxed().toList();
      return this;
    }

    public PrometheusExporter build() {
      return new PrometheusExporter(this);
    }
  }
}
