package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.config.Config;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.common.types.internal.TenantTypes;
import dev.weir.router.pods.PodDirectory;
import dev.weir.router.route.internal.decision.MetricPlan;
import dev.weir.router.route.internal.decision.SampleKind;
import dev.weir.router.route.internal.sample.HistogramValidator;
import dev.weir.router.route.internal.sample.PendingExemplars;
import dev.weir.router.route.internal.sample.RoutedSeries;
import dev.weir.router.route.internal.sample.SampleWriter;
import dev.weir.router.route.plan.Generation;
import dev.weir.router.route.plan.Losses;

/** Follows the course of one request after another, on one thread. */
final class RoutingIngest implements Ingest {
  private static final long INVALID_POINT = Losses.of(DropReason.INVALID_POINT);
  private static final long INVALID_VALUE = Losses.of(DropReason.INVALID_VALUE);
  private static final long QUANTILE = Losses.of(DropReason.SUMMARY_QUANTILE);
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);

  final RoutedSeries series = new RoutedSeries();

  private final Routing routing;
  private final TenantTypes types;
  private final PendingExemplars exemplars = new PendingExemplars();
  private final SampleWriter samples = new SampleWriter(series, exemplars);
  private final Announcer announcer;
  private final Receipt receipt = new Receipt();
  private final Labels nameOnly = new Labels();
  private Routing.State state;
  private SeriesRouter router;
  private long tenantHash;
  private boolean cumulative;
  // Whether the router's selection is the current series, as it is not after a return to a kept
  // one.
  private boolean spelledOut;

  RoutingIngest(Routing routing) {
    this.routing = routing;
    types = new TenantTypes(routing.types());
    announcer = new Announcer(routing.announcements);
    state = routing.state(routing.counters.clock.millis());
    router = new SeriesRouter(state.history(), state.activities(), routing.counters);
  }

  SeriesRouter router() {
    return router;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Each state is made once.
  public void begin(RequestWriter writer, Ring ring, byte[] tenant) {
    long nowMillis = routing.counters.clock.millis();
    Routing.State newest = routing.state(nowMillis);
    if (newest != state) {
      state = newest;
      router = new SeriesRouter(state.history(), state.activities(), routing.counters);
    }
    writer.begin(ring);
    tenantHash = Hashes.of(tenant);
    types.begin(tenantHash, nowMillis);
    samples.begin(writer);
    announcer.begin(ring, nowMillis);
    router.begin(tenant);
    series.clear();
    exemplars.clear();
  }

  @Override
  public Config config() {
    return state.history().current().config();
  }

  @Override
  public TenantTypes types() {
    return types;
  }

  @Override
  public PodDirectory pods() {
    return routing.pods();
  }

  @Override
  public Attributes senderAttributes() {
    return router.senderAttributes();
  }

  @Override
  public void sender() {
    Generation rules = state.history().current();
    // The lowest bit is set because 0 means no sender.
    long hash =
        Hashes.combine(Hashes.combine(tenantHash, router.sender()), rules.fingerprint()) | 1;
    samples.writer().sender(hash, rules.loadedMillis(), announcer.shouldAnnounce(hash));
    samples.checkSizeNowAndThen();
  }

  @Override
  public void noSender() {
    router.noSender();
    samples.writer().sender(0, 0, false);
  }

  @Override
  public void metric(Metric metric) {
    router.metric(metric);
    samples.writer().seriesBase(router.seriesBase());
    cumulative = !metric.type.isDelta() && metric.type != SampleType.GAUGE;
    spelledOut = false;
  }

  @Override
  public boolean knownPoint(byte[] bytes, int offset, int length) {
    boolean known = router.points.select(bytes, offset, length);
    if (known) {
      route();
    }
    return known;
  }

  @Override
  public Attributes pointAttributes() {
    spelledOut = false;
    return router.points.start();
  }

  @Override
  public void point() {
    router.points.finish();
    route();
  }

  @Override
  public void forgetPoints() {
    spelledOut = false;
    router.points.forget();
  }

  @Override
  public int keep() {
    return series.keep();
  }

  @Override
  public void select(int kept) {
    spelledOut = false;
    router.endings.clear();
    series.select(kept);
    samples.checkSizeNowAndThen();
  }

  @Override
  public void times(long startNanos, long timeNanos) {
    samples.times(startNanos, timeNanos);
    if (cumulative && startNanos < timeNanos) {
      samples.writer().senderStart(startNanos);
    }
  }

  @Override
  public void number(double value) {
    weighted(value, 1);
  }

  @Override
  public void weighted(double value, double weight) {
    beginSample();
    int refused = samples.number(value, weight);
    exemplars.clear();
    if (refused > 0) {
      lose(INVALID_VALUE, 1, "");
      router.tally.reject(refused == series.targetCount() ? INVALID_VALUE : 0);
    }
  }

  @Override
  public boolean refuses(double value) {
    for (int i = 0; i < series.targetCount(); i++) {
      if (SampleKind.accepts(series.kind(i), value)) {
        return false;
      }
    }
    return series.targetCount() > 0;
  }

  @Override
  public void quantile(double value) {
    beginSample();
    exemplars.clear();
    if (samples.quantile(value) == 0 && series.targetCount() > 0) {
      lose(QUANTILE, 1, "a pass rule would keep them");
    }
  }

  @Override
  public void member(long memberHash) {
    beginSample();
    samples.member(memberHash);
  }

  @Override
  public void histogram(HistogramPoint point) {
    SampleType type = router.selected.metric.type;
    String fault = series.targetCount() == 0 ? null : HistogramValidator.check(point, type);
    if (fault != null) {
      reject(fault);
      return;
    }
    beginSample();
    router.usage.width(series.line(), storedSeries(point, type));
    int passed = samples.histogram(point, true);
    if (type == SampleType.SUMMARY && point.bounds.size() > 0) {
      if (passed == 0 && series.targetCount() > 0) {
        lose(QUANTILE, point.bounds.size(), "a pass rule would keep them");
      }
      point.bounds.clear();
      point.counts.clear();
    }
    samples.histogram(point, false);
    exemplars.clear();
  }

  @Override
  public void stale() {
    beginSample();
    samples.stale();
    exemplars.clear();
  }

  @Override
  public Attributes exemplarAttributes() {
    return router.exemplarBuilder.startAfresh();
  }

  @Override
  public void exemplar(double value, long timeNanos) {
    exemplars.add(value, timeNanos, router.exemplarBuilder, router.validator);
  }

  @Override
  public void exemplarsAlone(long timeNanos) {
    if (timeNanos > 0) {
      samples.times(0, timeNanos);
      samples.exemplarsAlone();
    }
    exemplars.clear();
  }

  @Override
  public long rejectedPoints() {
    return router.tally.rejected();
  }

  @Override
  public void reject(String fault) {
    illustrate(INVALID_POINT, fault);
    router.tally.invalid(INVALID_POINT);
    exemplars.clear();
  }

  @Override
  public Receipt finish() {
    samples.checkSize();
    announcer.publish();
    router.doubts.publish();
    router.tally.publish(router.selected.metric.source, receipt);
    receipt.hasDeltas = samples.wroteDeltas();
    return receipt;
  }

  /** A classic histogram is its buckets, a count and a sum, and a summary likewise. */
  private static int storedSeries(HistogramPoint point, SampleType type) {
    return switch (type) {
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM -> point.bounds.size() + 3;
      case SUMMARY -> point.bounds.size() + 2;
      default -> 1;
    };
  }

  private void beginSample() {
    router.tally.sample(series);
    if (router.endings.size() > 0) {
      for (int i = 0; i < router.endings.size(); i += 2) {
        samples.end(router.endings.getInt(i), router.endings.getInt(i + 1));
      }
      router.endings.clear();
    }
  }

  private void route() {
    router.route(samples.writer(), series);
    spelledOut = true;
    samples.checkSizeNowAndThen();
  }

  private void lose(long reason, long count, String cause) {
    illustrate(reason, cause);
    router.tally.lose(reason, count);
  }

  private void illustrate(long reason, String cause) {
    if (spelledOut) {
      router.tally.illustrate(reason, cause, router.selected);
      return;
    }
    nameOnly.clear();
    if (!series.isKept()) {
      MetricPlan metric = router.selected.metric;
      nameOnly.put(NAME, metric.name.array(), 0, metric.name.size());
    }
    router.tally.illustrate(reason, cause, nameOnly);
  }
}
