package dev.weir.query.internal.gateway.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.time.FakeClock;
import dev.weir.query.internal.promql.PromQl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryRecordTest {
  private final FakeClock clock = new FakeClock(1_760_000_000_000L);
  private final QueryRecord record = new QueryRecord(clock, 5, 1 << 20);

  @TempDir Path dataDir;

  @Test
  void manyValuesOfAVariableBecomeOneQueryThatCoversThem() {
    IntStream.range(0, 2).forEach(i -> add("t", "sum by (code) (x{pod=\"p" + i + "\"})", 1));
    assertThat(only().reads()).hasSize(2);

    IntStream.range(0, 100).forEach(i -> add("t", "sum by (code) (x{pod=\"p" + i + "\"})", 1));
    assertThat(only().reads()).containsExactly("sum by (code) (x{pod=~\".+\"})");
    assertThat(only().count()).isEqualTo(102);
    assertThat(only().metrics()).containsExactly("x");
    assertThat(only().labels()).containsExactly("code", "pod");
  }

  @Test
  void floodOfOneTenantCostsNoOtherItsRecord() {
    add("quiet", "precious", 1);
    IntStream.range(0, 100).forEach(i -> add("loud", "m" + i, 1));

    assertThat(record.snapshot().gatewayQueries())
        .extracting(Recording.Query::query)
        .containsExactlyInAnyOrder("precious", "m96", "m97", "m98", "m99");
    assertThat(record.snapshot().forgotten()).isEqualTo(96);
  }

  @Test
  void heaviestAreThoseOfLateAndOldQueriesExpire() {
    add("t", "once_heavy", 100);
    clock.advance(Duration.ofDays(60).toMillis());
    add("t", "light", 1);
    add("t", "heavy", 5);
    assertThat(record.heaviest(2))
        .extracting(QueryRecord.Heavy::query)
        .containsExactly("heavy", "light");

    clock.advance(Duration.ofDays(60).toMillis());
    assertThat(record.snapshot().gatewayQueries()).hasSize(2);
  }

  @Test
  void recordOutlastsARestart() {
    add("t", "x{a=\"é\"}", 2);
    new RecordFile(dataDir, record).save();
    clock.advance(Duration.ofDays(1).toMillis());
    QueryRecord next = new QueryRecord(clock, 5, 1 << 20);

    new RecordFile(dataDir, next).load();

    assertThat(next.snapshot())
        .usingRecursiveComparison()
        .ignoringFields("watchedSeconds")
        .isEqualTo(record.snapshot());
    assertThat(next.watchedSeconds()).as("downtime is not watching").isLessThan(3600);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "null",
        "{\"version\":1,\"gatew",
        "{\"version\":2,\"gateway_queries\":[]}",
        "{\"version\":1,\"gateway_queries\":[{}]}"
      })
  void unreadableFileIsSetAside(String text) throws IOException {
    Path file = RecordFile.in(dataDir);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);

    new RecordFile(dataDir, record).load();

    assertThat(record.size()).isZero();
    assertThat(file.resolveSibling("queries.unreadable")).hasContent(text);
  }

  private void add(String tenant, String query, double seconds) {
    record.add(
        new QueryRecord.Asker(tenant, "board", "1", false),
        Shape.ofQuery(query, PromQl.parse(query)),
        seconds,
        0);
  }

  private Recording.Query only() {
    assertThat(record.size()).isOne();
    return record.snapshot().gatewayQueries().get(0);
  }
}
