package dev.weir.loadtest.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.loadtest.sink.Ledger;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScoreboardTest {
  private final RawSeries raw = new RawSeries();
  private final Ledger store = new Ledger(4, true);
  private final Scoreboard scoreboard =
      new Scoreboard(metric -> metric == ShopMetric.FAILURES ? 3 : 0, raw, store);

  @Test
  void rawIncreaseMissesEachPodsFirstFailure() {
    raw.note(ShopMetric.FAILURES.instrument, "pod-a", 1);
    raw.note(ShopMetric.FAILURES.instrument, "pod-b", 1);
    raw.note(ShopMetric.FAILURES.instrument, "pod-b", 2);
    writeFailures(3);

    assertThat(scoreboard.isExact()).isTrue();
    assertThat(scoreboard.render())
        .contains("2 series in, 1 series out. Every total is exact.")
        .containsPattern("pods' own series +1\n")
        .containsPattern("Weir's rollup +3\n");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4})
  void totalThatDiffersIsMarked(int written) {
    writeFailures(written);

    assertThat(scoreboard.isExact()).isFalse();
    assertThat(scoreboard.render())
        .containsPattern("payment_failures_total .* WRONG")
        .doesNotContain("exact");
  }

  private void writeFailures(int total) {
    var request = WriteRequest.newBuilder();
    var series = request.addTimeseriesBuilder();
    series.addLabelsBuilder().setName("__name__").setValue(ShopMetric.FAILURES.storedName);
    series.addSamplesBuilder().setTimestamp(1).setValue(0);
    series.addSamplesBuilder().setTimestamp(2).setValue(total);
    store.append(request.build());
  }
}
