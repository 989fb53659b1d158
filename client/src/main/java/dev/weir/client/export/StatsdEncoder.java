package dev.weir.client.export;

import dev.weir.client.export.Distribution.Bin;
import dev.weir.client.internal.PrometheusNames;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Writes a flush as StatsD lines. The format has no escapes, so a character that would end a name
 * or a tag becomes an underscore.
 *
 * @param plain whether tags go in the name, for servers without DogStatsD's extensions
 * @param percentiles those to report of a histogram, or none to send it as a distribution
 */
record StatsdEncoder(
    String namespace, Map<String, String> commonTags, boolean plain, List<Double> percentiles) {
  private static final Pattern NOT_IN_NAME = Pattern.compile("[^A-Za-z0-9_.-]");
  private static final Pattern NOT_IN_VALUE = Pattern.compile("[,|\\p{Cntrl}]");
  private static final Pattern NOT_IN_PLAIN_VALUE = Pattern.compile("[,|:;=#\\[\\] \\p{Cntrl}]");

  /** Returns lines, or pairs of lines that have to stay in one packet. */
  List<String> encode(Flush flush, Consumer<String> problems) {
    var lines = new ArrayList<String>();
    Set<String> taken = percentiles.isEmpty() ? Set.of() : namesOfCountsAndGauges(flush);
    var clashes = new HashSet<String>();
    for (Point point : flush.points()) {
      if (point.value().isEmpty()) {
        continue;
      }
      var series = new SeriesLines(name(point.dottedName(namespace)), tags(point), plain, lines);
      if (point.value() instanceof Value.Count count) {
        series.add("", count.increase() + "|c");
      } else if (point.value() instanceof Value.Level level) {
        series.addGauge("", level.value());
      } else if (percentiles.isEmpty()) {
        addDistribution(series, (Distribution) point.value());
      } else if (suffixes().stream()
          .anyMatch(end -> taken.contains(PrometheusNames.metric(series.name() + end)))) {
        clashes.add(series.name());
      } else {
        addPercentiles(series, (Distribution) point.value());
      }
    }
    for (String name : clashes) {
      problems.accept(
          "left out " + name + ", which with one of " + suffixes() + " has another metric's name");
    }
    return lines;
  }

  private Set<String> namesOfCountsAndGauges(Flush flush) {
    var names = new HashSet<String>();
    for (Point point : flush.points()) {
      if (!(point.value() instanceof Distribution)) {
        names.add(PrometheusNames.metric(point.dottedName(namespace)));
      }
    }
    return names;
  }

  private List<String> suffixes() {
    var suffixes = new ArrayList<>(List.of(".count", ".avg"));
    percentiles.forEach(share -> suffixes.add(suffix(share)));
    return suffixes;
  }

  /** 0.5 is ".p50", and 0.999 ".p99_9". */
  private static String suffix(double share) {
    BigDecimal percent = BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros();
    return ".p" + percent.toPlainString().replace('.', '_');
  }

  private void addPercentiles(SeriesLines series, Distribution histogram) {
    series.add(".count", histogram.count() + "|c");
    series.addGauge(".avg", histogram.sum() / histogram.count());
    percentiles.forEach(share -> series.addGauge(suffix(share), histogram.quantile(share)));
  }

  /**
   * Sends one value for each bucket, with the count as its sample rate. Every value is equally far
   * into its bucket, at the place where they add up to the true sum.
   */
  private void addDistribution(SeriesLines series, Distribution histogram) {
    List<Bin> bins = histogram.bins();
    double least = bins.stream().mapToDouble(bin -> bin.low() * bin.count()).sum();
    double most = bins.stream().mapToDouble(bin -> bin.high() * bin.count()).sum();
    double place = (histogram.sum() - least) / (most - least);
    place = Double.isNaN(place) ? 0.5 : Math.min(1, Math.max(0, place));
    for (Bin bin : bins) {
      String value = Decimals.text(bin.low() + place * (bin.high() - bin.low()));
      for (long left = bin.count(); left > 0; ) {
        long weight = survivesAsRate(left) ? left : Long.highestOneBit(left);
        String rate = weight == 1 ? "" : "|@" + Decimals.text(1.0 / weight);
        series.add("", value + (plain ? "|ms" : "|d") + rate);
        left -= weight;
      }
    }
  }

  /** A server takes 1 / rate, which for 1 / 49 is not quite 49. Powers of two always come back. */
  private static boolean survivesAsRate(long weight) {
    return 1 / (1.0 / weight) == (double) weight;
  }

  private String tags(Point point) {
    var all = new LinkedHashMap<>(commonTags);
    all.putAll(point.tags());
    var tags = plain ? new StringJoiner(";", ";", "") : new StringJoiner(",", "|#", "");
    Pattern unfit = plain ? NOT_IN_PLAIN_VALUE : NOT_IN_VALUE;
    all.forEach(
        (key, value) ->
            tags.add(name(key) + (plain ? "=" : ":") + unfit.matcher(value).replaceAll("_")));
    return tags.setEmptyValue("").toString();
  }

  private static String name(String text) {
    return NOT_IN_NAME.matcher(text).replaceAll("_");
  }

  private record SeriesLines(String name, String tags, boolean plain, List<String> lines) {
    void add(String suffix, String fields) {
      lines.add(line(suffix, fields));
    }

    /** Plain StatsD subtracts a negative value from the gauge, so that is first set to 0. */
    void addGauge(String suffix, double value) {
      String zero = plain && value < 0 ? line(suffix, "0|g") + "\n" : "";
      lines.add(zero + line(suffix, Decimals.text(value) + "|g"));
    }

    private String line(String suffix, String fields) {
      return plain ? name + suffix + tags + ":" + fields : name + suffix + ":" + fields + tags;
    }
  }
}
