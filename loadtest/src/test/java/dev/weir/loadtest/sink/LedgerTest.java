package dev.weir.loadtest.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.loadtest.process.RunFailure;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LedgerTest {
  private static final Settling IMPATIENT = new Settling(Duration.ofMillis(1), Duration.ZERO);

  private final Ledger ledger = new Ledger(4, true);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      useHeadersInDisplayName = true,
      textBlock =
          """
          time:value                  | increase | fault
          1:0 2:2 3:5                 | 5        |
          1:7 2:8                     | 1        |
          1:0 2:5 3:1                 | 6        |
          1:0 2:5 3:stale 4:0 5:2     | 7        |
          1:0 2:5 1:0 2:5             | 5        |
          1:0 2:1 3:2 4:3 5:4 6:5 5:4 | 5        |
          1:0 2:5 2:6                 | 5        | two values at one timestamp
          1:0 3:5 2:4                 | 5        | out of order
          """)
  void addsUpAsIncreaseDoesAndRefusesAsAStoreDoes(String samples, double increase, String fault) {
    write(samples);

    assertThat(ledger.increase("hits")).isEqualTo(increase);
    assertThat(ledger.faults())
        .isEqualTo(fault == null ? List.of() : List.of(fault + ": hits{zone=\"a\"}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "zone=a",
        "__name__=1st",
        "__name__=hits,b=1,a=1",
        "__name__=hits,a=1,a=2",
        "__name__=hits,a=",
        "__name__=hits,a.b=1"
      })
  void labelsThatAStoreRefusesAreAFault(String labels) {
    append(series(labels));

    assertThat(ledger.faults()).singleElement().asString().startsWith("labels");
  }

  @Test
  void histogramCountsAsItsObservationsWhichMustBeInItsBuckets() {
    TimeSeries.Builder series = series("__name__=latency");
    series.addHistogramsBuilder().setTimestamp(1).setCountInt(0);
    series
        .addHistogramsBuilder()
        .setTimestamp(2)
        .setCountInt(5)
        .addAllPositiveDeltas(List.of(2L, 1L));
    append(series);
    assertThat(ledger.increase("latency")).isEqualTo(5);
    assertThat(ledger.faults()).isEmpty();

    series
        .clearHistograms()
        .addHistogramsBuilder()
        .setTimestamp(3)
        .setCountInt(6)
        .addPositiveDeltas(5);
    append(series);
    assertThat(ledger.faults()).singleElement().asString().startsWith("buckets");
  }

  @ParameterizedTest
  @CsvSource({
    "1:0 2:4, should be 5 but is 4",
    "1:0 2:6, should be 5 but is 6",
    "1:0 3:5 2:4, out of order"
  })
  void runWithWrongTotalsHasNoResult(String samples, String reason) {
    write(samples);

    assertThatThrownBy(() -> IMPATIENT.confirm(5, () -> ledger.increase("hits"), ledger, List::of))
        .isInstanceOf(RunFailure.class)
        .hasMessageStartingWith("no result")
        .hasMessageContaining(reason);
  }

  private void write(String samples) {
    for (String sample : samples.split(" ")) {
      String[] parts = sample.split(":");
      double value =
          parts[1].equals("stale")
              ? Double.longBitsToDouble(StoredSeries.STALE_BITS)
              : Double.parseDouble(parts[1]);
      TimeSeries.Builder series = series("__name__=hits,zone=a");
      series.addSamplesBuilder().setTimestamp(Long.parseLong(parts[0])).setValue(value);
      append(series);
    }
  }

  private void append(TimeSeries.Builder series) {
    ledger.append(WriteRequest.newBuilder().addTimeseries(series).build());
  }

  private static TimeSeries.Builder series(String labels) {
    TimeSeries.Builder series = TimeSeries.newBuilder();
    for (String label : labels.split(",")) {
      String[] parts = label.split("=", -1);
      series.addLabelsBuilder().setName(parts[0]).setValue(parts[1]);
    }
    return series;
  }
}
