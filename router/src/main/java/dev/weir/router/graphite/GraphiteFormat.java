package dev.weir.router.graphite;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.GraphitePath;
import dev.weir.common.rules.Source;
import dev.weir.router.lines.CharacterMap;
import dev.weir.router.lines.Decimals;
import dev.weir.router.lines.LineFormat;
import dev.weir.router.lines.Stamps;
import dev.weir.router.lines.Tags;
import dev.weir.router.lines.Text;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import java.util.Map;

/** Reads {@code path[;tag=value...] value [timestamp]}. */
public final class GraphiteFormat implements LineFormat {
  private static final int MAX_PARTS = GraphitePath.LABELS.size();
  private static final byte[][] POSITION_LABELS =
      GraphitePath.LABELS.stream().map(Text::of).toArray(byte[][]::new);
  private static final int POSITIONAL =
      Attributes.VERBATIM | Attributes.HIDDEN | Attributes.COMPUTED;
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final long MAX_MILLIS = Long.MAX_VALUE / NANOS_PER_MILLI;
  // As seconds this is the year 5138, and as milliseconds 1973.
  private static final double FIRST_TIME_IN_MILLIS = 1e11;
  private static final long BAD_TIME = -1;

  private final Ingest ingest;
  private final Drops drops;
  private final CharacterMap nameCharacters = CharacterMap.forNames(Map.of());
  private final Tags tags = new Tags(CharacterMap.of(Map.of()), "");
  private final Metric metric = new Metric();
  private final ByteWriter key = new ByteWriter();
  private final Labels podLabels = new Labels();
  private PodLabels pod = PodLabels.NONE;

  public GraphiteFormat(Ingest ingest, Drops drops) {
    this.ingest = ingest;
    this.drops = drops;
  }

  /** Which parser reads a line. That goes by its path alone, since tags may come in any order. */
  public static long keyOf(byte[] bytes, int from, int to) {
    int series = skip(true, bytes, from, to);
    int pathEnd = Text.find(bytes, series, skip(false, bytes, series, to), ';');
    return Hashes.of(bytes, series, pathEnd - series);
  }

  @Override
  public void source(long address) {
    pod = ingest.pods().at(Source.GRAPHITE, address);
  }

  @Override
  public void line(byte[] bytes, int from, int to, Stamps stamps) {
    int series = skip(true, bytes, from, to);
    int seriesEnd = skip(false, bytes, series, to);
    int pathEnd = Text.find(bytes, series, seriesEnd, ';');
    int value = skip(true, bytes, seriesEnd, to);
    int valueEnd = skip(false, bytes, value, to);
    double number = Decimals.parse(bytes, value, valueEnd);
    long timeNanos = timeNanos(bytes, skip(true, bytes, valueEnd, to), to, stamps);
    if (value == to || !CharacterMap.isPrintable(bytes, series, pathEnd)) {
      drop("expected path value timestamp", bytes, from, to);
    } else if (Double.isNaN(number)) {
      drop("the value is not a finite number", bytes, from, to);
    } else if (timeNanos == BAD_TIME) {
      drop("the timestamp is not a time in Unix seconds", bytes, from, to);
    } else if (Text.count(bytes, series, pathEnd, '.') >= MAX_PARTS) {
      drop("the path has more than " + MAX_PARTS + " parts", bytes, from, to);
    } else {
      select(bytes, series, pathEnd, seriesEnd);
      ingest.times(0, timeNanos);
      ingest.number(number);
    }
  }

  private void select(byte[] bytes, int from, int pathEnd, int to) {
    metric.reset(SampleType.GAUGE, Source.GRAPHITE);
    nameCharacters.append(bytes, from, pathEnd, metric.name);
    metric.origin = Hashes.of(bytes, from, pathEnd - from) + pod.identity();
    ingest.metric(metric);
    key.clear();
    key.put(bytes, from, to - from);
    key.putLong(pod.version());
    if (ingest.knownPoint(key.array(), 0, key.size())) {
      return;
    }
    Attributes attributes = ingest.pointAttributes();
    tags.clear();
    tags.addAll(bytes, pathEnd + 1, to, ';', '=');
    tags.addTo(attributes);
    podLabels.clear();
    tags.putUntagged(pod, podLabels);
    for (int i = 0; i < podLabels.size(); i++) {
      Tags.add(podLabels, i, Attributes.VERBATIM | Attributes.COMPUTED, attributes);
    }
    int position = 0;
    for (int at = from; at < pathEnd; position++) {
      int end = Text.find(bytes, at, pathEnd, '.');
      attributes.add(POSITION_LABELS[position], bytes, at, end - at, POSITIONAL);
      at = end + 1;
    }
    ingest.point();
  }

  /** Senders write "now" as nothing, N, -1 or 0. */
  private static long timeNanos(byte[] bytes, int from, int to, Stamps stamps) {
    boolean unstated = from == to || (to - from == 1 && bytes[from] == 'N');
    double time = unstated ? 0 : Decimals.parse(bytes, from, to);
    if (time == 0 || time == -1) {
      return stamps.nextNanos();
    }
    double millis = time < FIRST_TIME_IN_MILLIS ? time * 1000 : time;
    return millis >= 1 && millis < (double) MAX_MILLIS
        ? Math.round(millis) * NANOS_PER_MILLI
        : BAD_TIME;
  }

  /** Moves past blanks, or past all else. */
  private static int skip(boolean blanks, byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && Text.isBlank(bytes[at]) == blanks) {
      at++;
    }
    return at;
  }

  private void drop(String fault, byte[] bytes, int from, int to) {
    if (drops.count(DropReason.MALFORMED, 1)) {
      drops.example(DropReason.MALFORMED, "Graphite: " + fault + ": " + Text.show(bytes, from, to));
    }
  }
}
