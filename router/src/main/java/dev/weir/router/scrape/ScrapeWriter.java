package dev.weir.router.scrape;

import dev.weir.common.frame.RequestWriter;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.discovery.Target;
import dev.weir.router.exposition.ExpositionParser;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.lines.Outbox;
import dev.weir.router.lines.Tags;
import dev.weir.router.lines.Text;
import dev.weir.router.prometheus.FamilyType;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import java.util.List;

/** Routes one scrape's samples at a time, in as many requests as their size calls for. */
final class ScrapeWriter {
  private static final int MAX_REQUEST_BYTES = 2 << 20;

  private final Ingest ingest;
  private final SeriesFeed feed;
  private final Forwarder forwarder;
  private final Outbox outbox;
  private final Labels labels = new Labels();
  private RequestWriter request;
  private byte[] tenant = new byte[0];
  private long targetHash;

  ScrapeWriter(Ingest ingest, Forwarder forwarder, Outbox outbox) {
    this.ingest = ingest;
    this.forwarder = forwarder;
    this.outbox = outbox;
    feed = new SeriesFeed(ingest, Source.SCRAPE);
    request = outbox.newWriter();
  }

  void begin(Target target) {
    tenant = Text.of(target.tenant());
    labels.clear();
    target.labels().forEach(labels::put);
    targetHash = labels.hash();
    beginRequest();
  }

  List<String> replicaLabels() {
    return ingest.config().replicas().labels();
  }

  void sample(PageSeries series, long scrapeMillis) {
    ExpositionParser line = series.parser;
    long timeMillis = series.hasOwnTime() ? line.timeMillis() : scrapeMillis;
    select(series);
    if (line.hasExemplar()) {
      Attributes attributes = feed.exemplarLabels();
      for (int i = 0; i < line.exemplarLabels().size(); i++) {
        Tags.add(line.exemplarLabels(), i, Attributes.VERBATIM, attributes);
      }
      feed.exemplar(line.exemplarValue(), line.exemplarMillis());
    }
    feed.sample(line.value(), timeMillis, series.startMillis());
  }

  void stale(PageSeries series, long timeMillis) {
    select(series);
    feed.stale(timeMillis);
  }

  void report(HealthSeries report, double value, long timeMillis) {
    select(report);
    feed.sample(value, timeMillis, 0);
  }

  void endReports(long timeMillis) {
    for (HealthSeries report : HealthSeries.values()) {
      select(report);
      feed.stale(timeMillis);
    }
  }

  void finish() {
    feed.end();
    ingest.finish();
    outbox.add(request);
    request = outbox.newWriter();
  }

  private void beginRequest() {
    ingest.begin(request, forwarder.ring(), tenant);
    feed.begin(false);
  }

  /**
   * The sender is the whole target, and not just its job and instance. Otherwise a change to its
   * labels would make the old counters of a followed sender look new, and count them again.
   */
  private void select(PageSeries series) {
    if (request.bytes() >= MAX_REQUEST_BYTES) {
      finish();
      beginRequest();
    }
    ExpositionParser line = series.parser;
    feed.start();
    feed.origin(targetHash, series.origin(), series.sharedOrigin());
    feed.labels(line.labels());
    feed.family(
        switch (line.kind()) {
          case COUNTER -> FamilyType.COUNTER;
          case GAUGE, CREATED -> FamilyType.GAUGE;
          case QUANTILE -> FamilyType.SUMMARY;
          case UNKNOWN -> FamilyType.UNKNOWN;
        });
    feed.help(line.help().array(), 0, line.help().size());
    feed.unit(line.unit().array(), 0, line.unit().size());
  }

  /** Reports have a sender of their own, since {@code up 0} is not word from the target. */
  private void select(HealthSeries report) {
    labels.put(Labels.NAME, report.metricName);
    byte[] help = Text.of(report.help);
    feed.start();
    feed.origin(~targetHash, 0);
    feed.labels(labels);
    feed.family(FamilyType.GAUGE);
    feed.help(help, 0, help.length);
  }
}
