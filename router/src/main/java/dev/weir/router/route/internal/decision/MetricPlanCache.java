package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Utf8;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.rules.Source;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.route.Metric;
import dev.weir.router.route.plan.Planner;
import dev.weir.router.route.plan.Series;

/** The metrics met lately. */
public final class MetricPlanCache {
  private static final int MAX_METRICS = Heap.scaled(16_384);
  private static final int MAX_KEY_BYTES = Heap.scaled(4 << 20);
  private static final int MAX_TEXT_BYTES = 1024;
  // Longer than any limit allows.
  private static final int LONGEST_NAME_BYTES = 32 << 10;
  private static final int KEEP_BYTES = 256;
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);

  private final ByteCache<MetricPlan> plans =
      new ByteCache<>(MAX_METRICS, MAX_KEY_BYTES, MetricPlan::new);
  private final ByteWriter key = new ByteWriter();
  private final Series nameOnly = new Series();
  private final Planner planner;

  public MetricPlanCache(Planner planner) {
    this.planner = planner;
  }

  /** Returns whether it did, in which case the plans' ids will be given out again. */
  public boolean clearIfFull() {
    boolean full = plans.isFull();
    if (full) {
      plans.clear();
    }
    return full;
  }

  public MetricPlan of(byte[] tenant, Metric metric) {
    int nameLength = Math.min(metric.name.size(), LONGEST_NAME_BYTES);
    key.clear();
    key.putVarint(metric.learnedMillis);
    key.putByte((metric.quantiles ? 4 : 0) | (metric.retyped ? 2 : 0) | (metric.guessed ? 1 : 0));
    key.putSized(tenant);
    key.putSized(metric.name.array(), 0, nameLength);
    key.putSized(metric.help.array(), 0, cut(metric.help));
    key.put(metric.unit.array(), 0, cut(metric.unit));
    MetricPlan plan = plans.find(metric.type.ordinal() << 8 | metric.source.ordinal(), key);
    return plan != null ? plan : learn(tenant, metric, nameLength);
  }

  private MetricPlan learn(byte[] tenant, Metric metric, int nameLength) {
    MetricPlan plan = plans.add();
    plan.name.clear(KEEP_BYTES);
    plan.name.put(metric.name.array(), 0, nameLength);
    copyText(metric.help, plan.help);
    copyText(metric.unit, plan.unit);
    plan.type = metric.type;
    plan.source = metric.source;
    plan.quantiles = metric.quantiles;
    plan.guessed = metric.guessed;
    plan.learnedMillis = metric.learnedMillis;
    plan.retyped = metric.retyped;
    plan.hash = Hashes.combine(Hashes.of(tenant), Hashes.of(metric.name.array(), 0, nameLength));
    boolean splits = metric.source == Source.REMOTE_WRITE || metric.source == Source.SCRAPE;
    plan.part =
        splits ? HistogramPart.ofName(metric.name.array(), 0, nameLength) : HistogramPart.NONE;
    plan.wholeHash =
        plan.part == HistogramPart.NONE
            ? plan.hash
            : Hashes.combine(
                Hashes.of(tenant), HistogramPart.stemHash(metric.name.array(), 0, nameLength));
    nameOnly.labels.clear();
    nameOnly.labels.put(NAME, metric.name.array(), 0, nameLength);
    nameOnly.tenant = tenant;
    nameOnly.source = metric.source;
    nameOnly.type = metric.type;
    planner.interest(nameOnly, plan.interest);
    plan.interestKey = Hashes.combine(plan.interest.read, plan.interest.seen);
    return plan;
  }

  /** Metadata is not worth a sample, so what a store could refuse is just left out. */
  private static void copyText(ByteWriter from, ByteWriter to) {
    to.clear(KEEP_BYTES);
    if (Utf8.isWellFormed(from.array(), 0, cut(from))) {
      to.put(from.array(), 0, cut(from));
    }
  }

  /** How much of a text is kept, ending between two characters. */
  private static int cut(ByteWriter text) {
    int length = Math.min(text.size(), MAX_TEXT_BYTES);
    while (length > 0 && length < text.size() && (text.array()[length] & 0xc0) == 0x80) {
      length--;
    }
    return length;
  }
}
