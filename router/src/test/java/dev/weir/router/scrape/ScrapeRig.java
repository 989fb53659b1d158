package dev.weir.router.scrape;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.router.discovery.Discovery;
import dev.weir.router.discovery.Roster;
import dev.weir.router.fetch.Fetcher;
import dev.weir.router.fetch.Page;
import dev.weir.router.fetch.PageRequest;
import dev.weir.router.fetch.ScrapeFailure;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.lines.Text;
import dev.weir.router.route.Routing;
import dev.weir.router.route.Written;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** The scraper and the real rules on a fake clock, with one target whose answers a test gives. */
final class ScrapeRig implements Forwarder {
  long nowMillis = 1_800_000_000_000L;
  boolean accepting = true;
  boolean recording = true;
  final Drops drops = new Drops(() -> nowMillis);
  final Queue<Fetcher.Outcome> fetches = new ArrayDeque<>();
  final List<PageRequest> requests = new ArrayList<>();
  final Scraper scraper;
  final Discovery discovery;
  private final List<Written.Sample> samples = new ArrayList<>();
  private final List<Written.Sender> senders = new ArrayList<>();
  private final Ring ring = new Ring(List.of("a:1", "b:1"));

  /** {@code jobKeys} go into the job's mapping, and {@code others} beside {@code scrape}. */
  ScrapeRig(String jobKeys, String others) {
    Routing routing =
        new Routing(ConfigLoader.parse(config(jobKeys) + others), () -> nowMillis, drops);
    scraper =
        new Scraper(
            routing,
            this,
            (request, outcome) -> {
              requests.add(request);
              fetches.add(outcome);
            },
            () -> nowMillis,
            drops,
            1 << 24);
    discovery = new Discovery(routing.config(), Roster.ALONE, Map.of(), scraper);
  }

  static String config(String jobKeys) {
    return "scrape: {jobs: [{job_name: j, static_configs: [{targets: ['t:1']}], %s}]}\n"
        .formatted(jobKeys);
  }

  /** Answers the next scrape, as OpenMetrics if the page has that format's last line. */
  List<Written.Sample> serve(String page) {
    return serve(page, page.contains("# EOF"));
  }

  List<Written.Sample> serve(String page, boolean openMetrics) {
    ByteWriter body = new ByteWriter();
    body.put(Text.of(page));
    awaitFetch().fetched(new Page(body, false, openMetrics, () -> {}));
    return pass(0);
  }

  List<Written.Sample> refuse() {
    awaitFetch().failed(new ScrapeFailure(ScrapeFailure.Reason.CONNECTION, "refused"));
    return pass(0);
  }

  Fetcher.Outcome awaitFetch() {
    for (pass(0); fetches.isEmpty(); ) {
      pass(100);
    }
    return fetches.remove();
  }

  /** Moves the clock, works until idle, and returns what was delivered meanwhile. */
  List<Written.Sample> pass(long millis) {
    nowMillis += millis;
    samples.clear();
    int work;
    do {
      work = scraper.doWork();
    } while (work > 0);
    return List.copyOf(samples);
  }

  long distinctSenders() {
    return senders.stream().map(Written.Sender::hash).distinct().count();
  }

  @Override
  public Ring ring() {
    return ring;
  }

  @Override
  public void forward(RequestWriter request, Outcome outcome) {
    if (!recording) {
      outcome.accepted();
    } else if (accepting) {
      Written written = Written.read(request);
      samples.addAll(written.samples());
      senders.addAll(written.senders());
      outcome.accepted();
    } else {
      outcome.refused("no aggregator answers");
    }
  }
}
