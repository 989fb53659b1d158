package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.exposition.ExpositionParser;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.route.Ingest;
import org.junit.jupiter.api.Test;

/** Each input is read as the Prometheus text format and as OpenMetrics. */
public class ExpositionFuzzTest {
  private static final Downstream DOWNSTREAM = new Downstream("");
  private static final Ingest INGEST = DOWNSTREAM.routing.newIngest();
  private static final SeriesFeed FEED = new SeriesFeed(INGEST, Source.SCRAPE);
  private static final ExpositionParser PARSER = new ExpositionParser();
  private static final RequestWriter WRITER = new RequestWriter();

  @Test
  void everyLineIsASampleOrHasAFault() throws Exception {
    Jazzer.fuzz(
        getClass(),
        "# HELP a A \\\\ \\n.\n# TYPE a counter\na{k=\"raw\",b=\"\\\"\\n\",} 1e3 1800000000000\n",
        "# TYPE s summary\ns{quantile=\"0.5\"} NaN\ns_sum -Inf\r\n{\"a.b\",\"c.d\"=\"e\"} 1\n",
        "# TYPE h histogram\n# UNIT h seconds\nh_bucket{le=\"+Inf\"} 2 1800000000.5"
            + " # {id=\"a\"} 0.5 1800000000\nh_created 1800000000\n# EOF\n");
  }

  public static void fuzzerTestOneInput(byte[] page) {
    read(page, false);
    read(page, true);
  }

  private static void read(byte[] page, boolean openMetrics) {
    INGEST.begin(WRITER, DOWNSTREAM.ring(), Bytes.EMPTY);
    FEED.begin(true);
    PARSER.reset(page, page.length, openMetrics);
    for (int lines = 1; PARSER.next(); lines++) {
      assertThat(lines).isLessThanOrEqualTo(page.length + 1);
      if (PARSER.fault() != null) {
        assertThat(PARSER.where()).isNotEmpty();
      } else {
        assertThat(PARSER.labels().get(Labels.NAME)).isNotEmpty();
        FEED.start();
        FEED.labels(PARSER.labels());
        long timeMillis = PARSER.timeMillis();
        FEED.sample(PARSER.value(), timeMillis > 0 ? timeMillis : DOWNSTREAM.clock.millis(), 0);
      }
    }
    INGEST.finish();
    DOWNSTREAM.fold(WRITER);
    DOWNSTREAM.endInput();
  }
}
