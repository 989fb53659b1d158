package dev.weir.aggregator.engine.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.frame.internal.FamilyTraits;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Does a router's work for rows of a table: it drops {@code pod}, and writes a share. */
public final class Shares {
  static final Ring RING = new Ring(List.of("only"));
  private static final long NANOS_PER_MILLI = 1_000_000;

  /** The columns that hold a sample. */
  public static final Map<String, SampleType> TYPES =
      Map.ofEntries(
          Map.entry("total", SampleType.CUMULATIVE_COUNTER),
          Map.entry("delta", SampleType.DELTA_COUNTER),
          Map.entry("gauge", SampleType.GAUGE),
          Map.entry("change", SampleType.DELTA_GAUGE),
          Map.entry("timer", SampleType.MEASUREMENT),
          Map.entry("member", SampleType.SET),
          Map.entry("buckets", SampleType.CUMULATIVE_HISTOGRAM),
          Map.entry("new buckets", SampleType.DELTA_HISTOGRAM),
          Map.entry("exponential", SampleType.CUMULATIVE_EXPONENTIAL),
          Map.entry("new exponential", SampleType.DELTA_EXPONENTIAL),
          Map.entry("summary", SampleType.SUMMARY));

  private final RequestWriter request = new RequestWriter();

  /** A recipe from settings such as {@code aggregate=p95 interval=20s zero=off loaded=5s}. */
  public static Recipe recipe(SampleType type, String rule) {
    Map<String, String> settings = Text.settings(rule);
    String aggregate = settings.getOrDefault("aggregate", Aggregation.defaultFor(type).name());
    boolean percentile = aggregate.matches("p[\\d.]+");
    return new Recipe(
        settings.getOrDefault("name", ""),
        type,
        percentile ? Aggregation.QUANTILE : constant(Aggregation.class, aggregate),
        percentile ? Double.parseDouble(aggregate.substring(1)) / 100 : 0,
        Text.millis(settings.getOrDefault("interval", "10s")),
        Text.millis(settings.getOrDefault("delay", "1s")),
        constant(ZeroInjection.class, settings.getOrDefault("zero", "delayed")),
        constant(FirstSample.class, settings.getOrDefault("first", "auto")),
        "max".equals(settings.get("gauge")),
        Text.time(settings.getOrDefault("loaded", "0s")),
        settings.containsKey("since") ? Text.time(settings.get("since")) : 0);
  }

  /**
   * The share of one row. Beside a column of {@link #TYPES} it may have a series, start, stamp,
   * rule, tenant, weight, exemplar, lone exemplar, sender, the sender's start as born, and when it
   * was sent.
   */
  public byte[] of(Map<String, String> row, String commonRule, long nowMillis) {
    String rule = commonRule + " " + row.getOrDefault("rule", "");
    request.begin(RING);
    if (row.containsKey("sender")) {
      long loadedMillis = recipe(SampleType.GAUGE, rule).loadedMillis();
      request.sender(hash(row.get("sender")), loadedMillis, true);
      request.senderStart(time(row, "born", 0) * NANOS_PER_MILLI);
    }
    request.times(
        time(row, "start", 0) * NANOS_PER_MILLI, time(row, "stamp", nowMillis) * NANOS_PER_MILLI);
    if (row.containsKey("parts")) {
      addParts(row, rule);
    }
    row.forEach(
        (column, value) -> {
          if (TYPES.containsKey(column)) {
            add(row, rule, TYPES.get(column), value);
          }
        });
    ByteWriter share = new ByteWriter();
    request.writeShare(0, time(row, "sent", nowMillis), share);
    return share.toArray();
  }

  /**
   * Reads a histogram as separate series, with running totals: {@code 1:2 +Inf:5 sum:9 count:5}.
   */
  private void addParts(Map<String, String> row, String rule) {
    String labels = row.getOrDefault("labels", "pod=a");
    for (String word : row.get("parts").split(" +")) {
      String part = word.split(":")[0];
      Map<String, String> single = new HashMap<>(row);
      single.put(
          "series",
          part.matches("sum|count")
              ? "x_%s{%s}".formatted(part, labels)
              : "x_bucket{le=%s,%s}".formatted(part, labels));
      add(single, "wait=5s " + rule, SampleType.CUMULATIVE_COUNTER, word.split(":")[1]);
    }
  }

  private void add(Map<String, String> row, String rule, SampleType type, String value) {
    Recipe recipe = recipe(type, rule);
    String input = row.getOrDefault("series", "x");
    Labels labels = Text.labels(input);
    Labels name = Labels.of(Labels.NAME, labels.get(Labels.NAME));
    long base = describe(labels, Text.settings(rule), request.nextTraits());
    long replica = request.nextTraits().replica;
    labels.put("replica", "");
    labels.put(Labels.NAME, "");
    labels.put("pod", "");
    byte[] tenant = row.getOrDefault("tenant", "").getBytes(UTF_8);
    int family = request.family(recipe.encode(), tenant, name, Bytes.EMPTY, Bytes.EMPTY);
    int labelSet = request.labelSet(labels);
    long series = hash(input.replaceFirst(",?replica=\\w+", "")) + replica;
    request.seriesBase(base);
    if (value.equals("stale")) {
      request.stale(family, labelSet, series);
      return;
    }
    switch (recipe.type()) {
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM, SUMMARY ->
          request.histogram(family, labelSet, series, Text.explicit(value));
      case CUMULATIVE_EXPONENTIAL, DELTA_EXPONENTIAL ->
          request.histogram(family, labelSet, series, Text.exponential(value));
      default -> {
        for (String word : value.split(" +")) {
          if (recipe.type() == SampleType.SET) {
            request.member(family, labelSet, series, hash(word));
          } else if (row.containsKey("weight")) {
            double weight = Double.parseDouble(row.get("weight"));
            request.weighted(family, labelSet, series, Double.parseDouble(word), weight);
          } else {
            request.number(family, labelSet, series, Double.parseDouble(word));
          }
        }
      }
    }
    if (row.containsKey("lone exemplar")) {
      String[] words = row.get("lone exemplar").split(" ");
      request.times(0, Text.time(words[1]) * NANOS_PER_MILLI);
      Labels trace = Labels.of("trace_id", words[2]);
      request.exemplar(
          family, labelSet, Op.NO_SERIES, Double.parseDouble(words[0]), Op.OF_PASSED_SERIES, trace);
    }
    if (row.containsKey("exemplar")) {
      String[] words = row.get("exemplar").split(" ");
      request.exemplar(
          family,
          labelSet,
          series,
          Double.parseDouble(words[0]),
          Text.time(words[1]) * NANOS_PER_MILLI,
          Labels.of("trace_id", words[2]));
    }
  }

  /**
   * A {@code replica} label names a replica. With the setting {@code wait}, names say which part of
   * a histogram they are. Returns the hash of the whole histogram.
   */
  private static long describe(Labels labels, Map<String, String> settings, FamilyTraits traits) {
    byte[] name = labels.get(Labels.NAME).getBytes(UTF_8);
    traits.part =
        settings.containsKey("wait")
            ? HistogramPart.ofName(name, 0, name.length)
            : HistogramPart.NONE;
    traits.waitMillis = Text.millis(settings.getOrDefault("wait", "0s"));
    traits.replica = labels.get("replica") == null ? 0 : hash(labels.get("replica"));
    traits.failoverMillis = Text.millis(settings.getOrDefault("failover", "10s"));
    traits.maxLatenessMillis = Text.millis(settings.getOrDefault("lateness", "0s"));
    traits.guessedType = settings.containsKey("guessed");
    Labels shared = new Labels();
    shared.copyFrom(labels);
    Stream.of(Labels.NAME, "le", "replica").forEach(label -> shared.put(label, ""));
    return HistogramPart.stemHash(name, 0, name.length) + shared.hash() + traits.replica;
  }

  private static long time(Map<String, String> row, String column, long otherwise) {
    return row.containsKey(column) ? Text.time(row.get(column)) : otherwise;
  }

  private static long hash(String text) {
    return Hashes.of(text.getBytes(UTF_8));
  }

  private static <E extends Enum<E>> E constant(Class<E> type, String name) {
    return Enum.valueOf(type, name.toUpperCase(Locale.ROOT));
  }
}
