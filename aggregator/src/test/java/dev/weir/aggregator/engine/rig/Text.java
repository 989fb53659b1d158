package dev.weir.aggregator.engine.rig;

import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The notation of the tables. Times count from {@link #EPOCH_MILLIS}. */
public final class Text {
  public static final long EPOCH_MILLIS = 1_800_000_000_000L;

  private Text() {}

  /** The rows of a table, each by the names in its first line. Empty cells are left out. */
  static List<Map<String, String>> rows(String table) {
    List<String[]> lines = table.lines().map(line -> line.split("\\|")).toList();
    List<Map<String, String>> rows = new ArrayList<>();
    for (String[] cells : lines.subList(1, lines.size())) {
      Map<String, String> row = new LinkedHashMap<>();
      for (int i = 0; i < cells.length; i++) {
        if (!cells[i].isBlank()) {
          row.put(lines.get(0)[i].strip(), cells[i].strip());
        }
      }
      rows.add(row);
    }
    return rows;
  }

  /** Reads {@code 1.5s}, {@code 2m} or {@code -3h}. */
  public static long millis(String span) {
    long unit = Map.of('s', 1_000, 'm', 60_000, 'h', 3_600_000).get(span.charAt(span.length() - 1));
    return Math.round(Double.parseDouble(span.substring(0, span.length() - 1)) * unit);
  }

  public static long time(String sinceEpoch) {
    return EPOCH_MILLIS + millis(sinceEpoch);
  }

  static String time(long timeMillis) {
    return number((timeMillis - EPOCH_MILLIS) / 1000.0) + "s";
  }

  public static String number(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }

  /** Reads {@code name{a=b,c=d}}. */
  static Labels labels(String series) {
    String[] words = series.split("[{},=]");
    Labels labels = Labels.of(Labels.NAME, words[0]);
    for (int i = 1; i < words.length; i += 2) {
      labels.put(words[i], words[i + 1]);
    }
    return labels;
  }

  static String series(byte[] encoded, int offset, int length) {
    Labels labels = new Labels();
    labels.putEncoded(encoded, offset, length);
    return labels.toString().replace("\"", "").replace("{}", "");
  }

  /** Reads {@code a=b c=d}. */
  static Map<String, String> settings(String text) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (String word : text.split(" +")) {
      if (word.contains("=")) {
        settings.put(word.split("=")[0], word.split("=")[1]);
      }
    }
    return settings;
  }

  /** Reads bounds with their own counts, {@code 1:2 inf:3 sum=9}; or quantiles and a count. */
  static HistogramPoint explicit(String text) {
    HistogramPoint point = withTotals(text);
    for (String word : text.split(" +")) {
      if (word.contains(":")) {
        if (!word.startsWith("inf")) {
          point.bounds.add(Double.parseDouble(word.split(":")[0]));
        }
        point.counts.add(Double.parseDouble(word.split(":")[1]));
      }
    }
    return point;
  }

  /** Reads {@code scale=1 zero=2 within=0.5 sum=9 3:1 n0:2}, where n marks a negative bucket. */
  static HistogramPoint exponential(String text) {
    HistogramPoint point = withTotals(text);
    Map<String, String> settings = settings(text);
    point.scale = Integer.parseInt(settings.get("scale"));
    point.zeroCount = Double.parseDouble(settings.getOrDefault("zero", "0"));
    point.zeroThreshold = Double.parseDouble(settings.getOrDefault("within", "0"));
    point.offset = side(text, "", point.counts);
    point.negativeOffset = side(text, "n", point.negativeCounts);
    return point;
  }

  /** The inverse of {@link #exponential}, in brackets. */
  static String histogram(HistogramPoint point) {
    StringBuilder text = new StringBuilder("[scale=" + point.scale);
    text.append(point.zeroCount == 0 ? "" : " zero=" + number(point.zeroCount));
    text.append(point.zeroThreshold == 0 ? "" : " within=" + number(point.zeroThreshold));
    text.append(" sum=").append(number(point.sum));
    appendSide(text, " ", point.offset, point.counts);
    appendSide(text, " n", point.negativeOffset, point.negativeCounts);
    return text.append(']').toString();
  }

  private static HistogramPoint withTotals(String text) {
    HistogramPoint point = new HistogramPoint();
    point.sum = Double.parseDouble(settings(text).getOrDefault("sum", "NaN"));
    point.count = Double.parseDouble(settings(text).getOrDefault("count", "0"));
    return point;
  }

  private static int side(String text, String mark, DoubleList counts) {
    TreeMap<Integer, Double> buckets = new TreeMap<>();
    for (String word : text.split(" +")) {
      if (word.matches(mark + "-?\\d+:.*")) {
        String[] parts = word.substring(mark.length()).split(":");
        buckets.put(Integer.parseInt(parts[0]), Double.parseDouble(parts[1]));
      }
    }
    if (buckets.isEmpty()) {
      return 0;
    }
    for (int index = buckets.firstKey(); index <= buckets.lastKey(); index++) {
      counts.add(buckets.getOrDefault(index, 0.0));
    }
    return buckets.firstKey();
  }

  private static void appendSide(StringBuilder text, String mark, int offset, DoubleList counts) {
    for (int i = 0; i < counts.size(); i++) {
      if (counts.get(i) != 0) {
        text.append(mark).append(offset + i).append(':').append(number(counts.get(i)));
      }
    }
  }
}
