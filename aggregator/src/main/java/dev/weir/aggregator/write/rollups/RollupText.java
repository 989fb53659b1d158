package dev.weir.aggregator.write.rollups;

import com.google.common.primitives.Doubles;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Prometheus's text format, sorted. It has no native histograms, so those show as classic ones. */
final class RollupText {
  private static final String TENANT_LABEL = "weir_tenant";
  private static final String BOUND_LABEL = "le";

  /** The lines of one series; those of one histogram or summary have the same group. */
  private record Lines(String group, String name, double bound, String text) {}

  private static final Comparator<Lines> ORDER =
      Comparator.comparing(Lines::group)
          .thenComparing(Lines::name)
          .thenComparingDouble(Lines::bound);

  private RollupText() {}

  static String render(List<NewestSample> rollups) {
    Map<String, List<NewestSample>> families = new TreeMap<>();
    for (NewestSample rollup : rollups) {
      families.computeIfAbsent(rollup.info().family(), name -> new ArrayList<>()).add(rollup);
    }
    StringBuilder out = new StringBuilder();
    families.forEach(
        (name, members) -> {
          describe(name, members.stream().map(NewestSample::info).distinct().toList(), out);
          members.stream().map(RollupText::lines).sorted(ORDER).forEach(l -> out.append(l.text()));
        });
    return out.toString();
  }

  private static void describe(String name, List<SeriesInfo> infos, StringBuilder out) {
    infos.stream()
        .map(SeriesInfo::help)
        .filter(help -> !help.isBlank())
        .min(Comparator.naturalOrder())
        .map(help -> help.replace("\\", "\\\\").replace("\n", "\\n"))
        .ifPresent(help -> out.append("# HELP " + name + " " + help + "\n"));
    // Tenants may disagree, and a name can have one type only.
    boolean agreed = infos.stream().map(SeriesInfo::type).distinct().count() == 1;
    if (agreed) {
      out.append(
          "# TYPE " + name + " " + infos.get(0).type().name().toLowerCase(Locale.ROOT) + "\n");
    }
  }

  private static Lines lines(NewestSample rollup) {
    Labels labels = new Labels();
    labels.putEncoded(rollup.labels(), 0, rollup.labels().length);
    String name = Objects.requireNonNullElse(labels.get(Labels.NAME), "");
    moveAside(labels, TENANT_LABEL);
    labels.put(TENANT_LABEL, rollup.info().tenant());
    StringBuilder text = new StringBuilder();
    if (rollup.histogram() == null) {
      line(name, labels, rollup.value(), text);
    } else {
      HistogramPoint point = new HistogramPoint();
      point.read(new ByteReader(rollup.histogram()));
      histogram(name, labels, point, text);
    }
    Double bound = Doubles.tryParse(Objects.requireNonNullElse(labels.get(BOUND_LABEL), ""));
    labels.put(BOUND_LABEL, "");
    labels.put(Labels.NAME, "");
    return new Lines(
        labels.toString(), name, bound == null ? Double.POSITIVE_INFINITY : bound, text.toString());
  }

  private static void histogram(
      String name, Labels labels, HistogramPoint point, StringBuilder out) {
    moveAside(labels, BOUND_LABEL);
    double total = 0;
    for (Map.Entry<Double, Double> bucket : countsByBound(point).entrySet()) {
      total += bucket.getValue();
      labels.put(BOUND_LABEL, number(bucket.getKey()));
      line(name + "_bucket", labels, total, out);
    }
    labels.put(BOUND_LABEL, "+Inf");
    line(name + "_bucket", labels, Math.max(total, point.count), out);
    labels.put(BOUND_LABEL, "");
    line(name + "_count", labels, Math.max(total, point.count), out);
    line(name + "_sum", labels, point.sum, out);
  }

  /** The finite upper bounds of the buckets that are not empty. */
  private static Map<Double, Double> countsByBound(HistogramPoint point) {
    Map<Double, Double> counts = new TreeMap<>();
    for (int i = 0; i < point.negativeCounts.size(); i++) {
      counts.merge(
          -power(point, point.negativeOffset + i), point.negativeCounts.get(i), Double::sum);
    }
    counts.merge(point.zeroThreshold, point.zeroCount, Double::sum);
    for (int i = 0; i < point.counts.size(); i++) {
      counts.merge(power(point, point.offset + i + 1), point.counts.get(i), Double::sum);
    }
    counts.entrySet().removeIf(bucket -> bucket.getValue() == 0 || bucket.getKey().isInfinite());
    return counts;
  }

  private static double power(HistogramPoint point, int index) {
    return Math.pow(2, Math.scalb((double) index, -point.scale));
  }

  /** As a scrape does with a label that it needs for itself. */
  private static void moveAside(Labels labels, String name) {
    String value = labels.get(name);
    if (value != null) {
      labels.put("exported_" + name, value);
    }
  }

  private static void line(String name, Labels labels, double value, StringBuilder out) {
    labels.put(Labels.NAME, name);
    out.append(labels.size() == 1 ? name : labels).append(' ').append(number(value)).append('\n');
  }

  private static String number(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "+Inf" : "-Inf";
    }
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    return whole ? Long.toString((long) value) : Double.toString(value);
  }
}
