package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.StatsdConfig;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.hash.Hashes;
import dev.weir.common.rules.Source;
import dev.weir.router.lines.Decimals;
import dev.weir.router.lines.LineFormat;
import dev.weir.router.lines.Stamps;
import dev.weir.router.lines.Text;
import dev.weir.router.lines.internal.LineKey;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.route.Ingest;
import java.util.function.Supplier;

/** Reads {@code name:value[:value...]|type[|field...]} and its relatives. */
public final class StatsdFormat implements LineFormat {
  private final Ingest ingest;
  private final Drops drops;
  private final SeriesCache cache;
  private final ByteWriter rewritten = new ByteWriter();
  private PodLabels pod = PodLabels.NONE;

  // The line being read, and where its name ends.
  private byte[] line = new byte[0];
  private int lineFrom;
  private int lineTo;
  private int nameTo;

  public StatsdFormat(Ingest ingest, Drops drops) {
    this.ingest = ingest;
    this.drops = drops;
    this.cache = new SeriesCache(ingest, ingest.config().statsd());
  }

  /** For one thread: which parser reads a line. */
  public static LineKey newKey(Supplier<StatsdConfig> config) {
    return new StatsdKey(config);
  }

  @Override
  public void beginBatch() {
    cache.beginBatch(ingest.config().statsd());
  }

  @Override
  public boolean isFull() {
    return cache.isFull();
  }

  @Override
  public void source(long address) {
    pod = ingest.pods().at(Source.STATSD, address);
  }

  @Override
  public void line(byte[] bytes, int from, int to, Stamps stamps) {
    select(bytes, from, to);
    if (ChecksAndEvents.isNotice(bytes, from, to)) {
      if (!ChecksAndEvents.rewrite(bytes, from, to, rewritten)) {
        drop(DropReason.MALFORMED, "not a service check or an event");
        return;
      }
      select(rewritten.array(), 0, rewritten.size());
    }
    int bar = Text.find(line, lineFrom, lineTo, '|');
    nameTo = Text.find(line, lineFrom, bar, ':');
    if (bar == lineTo || nameTo == bar) {
      drop(DropReason.MALFORMED, "expected name:value|type");
      return;
    }
    int end = endOfPart(bar);
    part(nameTo + 1, bar, end, stamps);
    while (end < lineTo) {
      int values = end + 1;
      bar = Text.find(line, values, lineTo, '|');
      if (bar == lineTo) {
        drop(DropReason.MALFORMED, "the last value has no type");
        return;
      }
      end = endOfPart(bar);
      part(values, bar, end, stamps);
    }
  }

  private void select(byte[] bytes, int from, int to) {
    line = bytes;
    lineFrom = from;
    lineTo = to;
  }

  /**
   * In plain StatsD, a colon after the type or the rate starts another value: {@code m:1|c:2|ms}.
   */
  private int endOfPart(int bar) {
    for (int at = bar + 1; at < lineTo; at++) {
      if (line[at] == ':') {
        return at;
      } else if (line[at] == '|' && (at + 1 == lineTo || line[at + 1] != '@')) {
        break;
      }
    }
    return lineTo;
  }

  private void part(int values, int bar, int end, Stamps stamps) {
    StatsdSeries series = cache.find(pod, line, lineFrom, nameTo, bar, end);
    if (series == null) {
      drop(DropReason.MALFORMED, cache.fault());
    } else if (series.dropped) {
      drop(DropReason.RULE, "dropped by statsd.mappings");
    } else if (series.type == LineType.SET) {
      member(series, values, bar, stamps);
    } else {
      ingest.select(series.kept);
      for (int at = values; at <= bar; ) {
        int valueEnd = Text.find(line, at, bar, ':');
        value(series, at, valueEnd, stamps);
        at = valueEnd + 1;
      }
    }
  }

  private void member(StatsdSeries series, int from, int to, Stamps stamps) {
    if (from == to) {
      drop(DropReason.MALFORMED, "the set's member is empty");
      return;
    }
    ingest.select(series.kept);
    stamp(series, stamps.batchNanos());
    ingest.member(Hashes.of(line, from, to - from));
  }

  private void value(StatsdSeries series, int from, int to, Stamps stamps) {
    double value = Decimals.parse(line, from, to) * series.scale;
    if (!Double.isFinite(value)) {
      drop(DropReason.MALFORMED, "a value is not a finite number");
    } else if (series.type == LineType.COUNT) {
      count(series, value * series.weight, stamps);
    } else if (series.type == LineType.GAUGE) {
      gauge(series, value, line[from] == '+' || line[from] == '-', stamps);
    } else {
      stamp(series, stamps.batchNanos());
      ingest.weighted(value, series.weight);
    }
  }

  private void count(StatsdSeries series, double increment, Stamps stamps) {
    // The routing would refuse it too, but could not show the line.
    if ((increment < 0 || Double.isInfinite(increment)) && ingest.refuses(increment)) {
      drop(
          DropReason.INVALID_VALUE,
          "a counter only rises; send a gauge, or give a rule type: delta_gauge");
      return;
    }
    stamp(series, stamps.batchNanos());
    ingest.weighted(increment, 1);
  }

  private void gauge(StatsdSeries series, double value, boolean signed, Stamps stamps) {
    GaugeLevels.Level level = series.level;
    if (level != null) {
      level.value = signed ? level.value + value : value;
    }
    stamp(series, stamps.nextNanos());
    ingest.number(level != null ? level.value : value);
  }

  private void stamp(StatsdSeries series, long arrivalNanos) {
    ingest.times(0, series.timeNanos != 0 ? series.timeNanos : arrivalNanos);
  }

  private void drop(DropReason reason, String fault) {
    if (drops.count(reason, 1)) {
      drops.example(reason, "StatsD: " + fault + ": " + Text.show(line, lineFrom, lineTo));
    }
  }
}
