package dev.weir.router.scrape;

import static dev.weir.router.net.Waiting.PATIENCE;
import static dev.weir.router.net.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.discovery.Discovery;
import dev.weir.router.discovery.Roster;
import dev.weir.router.fetch.Fetcher;
import dev.weir.router.fetch.Page;
import dev.weir.router.lines.FakeForwarder;
import dev.weir.router.lines.Text;
import dev.weir.router.route.Routing;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScrapersTest {
  private static final int TARGETS = 40;

  @Test
  void targetsAreSharedAmongTheThreadsAndEndWhereTheyWereScraped() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    Fetcher fetcher =
        (request, outcome) -> {
          threads.add(Thread.currentThread());
          ByteWriter body = new ByteWriter();
          body.put(Text.of("# TYPE queue gauge\nqueue 1\n"));
          outcome.fetched(new Page(body, false, false, () -> {}));
        };
    Config config =
        ConfigLoader.parse(
            "scrape: {jobs: [{job_name: j, scrape_interval: 1s, static_configs: [{targets: %s}]}]}"
                .formatted(IntStream.range(0, TARGETS).mapToObj(i -> "'t" + i + ":1'").toList()));
    Drops drops = new Drops(Clock.SYSTEM);
    FakeForwarder forwarder = new FakeForwarder();
    forwarder.recording = false;
    Routing routing = new Routing(config, Clock.SYSTEM, drops);
    Scrapers scrapers = new Scrapers(3, routing, forwarder, fetcher, Clock.SYSTEM, drops, 1 << 20);
    try {
      Discovery discovery = new Discovery(config, Roster.ALONE, Map.of(), scrapers);
      until(() -> assertThat(scrapers.stats().targets(ScrapeStats.Health.UP)).isEqualTo(TARGETS));
      assertThat(threads).hasSize(3);

      discovery.reload(ConfigLoader.parse("{}"));
      until(() -> assertThat(scrapers.stats().targets(ScrapeStats.Health.UP)).isZero());
    } finally {
      scrapers.stop(PATIENCE);
    }
    assertThat(threads).noneMatch(Thread::isAlive);
  }
}
