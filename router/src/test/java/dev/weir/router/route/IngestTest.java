package dev.weir.router.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IngestTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x{a=1,b=2}        | x{b=2,a=1}        | true
          <~r=1,~s=2>x      | <~s=2,~r=1>x      | true
          x{a=1,b=2}        | x{a=2,b=1}        | false
          x{pod=1}          | x{pod=2}          | false
          <~r=1>x           | <~r=2>x           | false
          <~r=1>x           | x{r=1}            | false
          x{a.b=1}          | x{a_b=1}          | false
          x{a=}             | x                 | false
          x                 | y                 | false
          """)
  void inputSeriesIsEveryAttributeInAnyOrder(String one, String other, boolean same) {
    var rig = new RouteRig("");

    assertThat(rig.send(one).only().series() == rig.send(other).only().series()).isEqualTo(same);
  }

  @Test
  void inputSeriesHashIsPinnedAndDependsOnNoRule() {
    String series = "<job=j,~r=1>x{a=1}";
    long hash = new RouteRig("").send(series).only().series();

    assertThat(hash).isEqualTo(-6093535448963788205L);
    assertThat(new RouteRig("rules: [{by: [r]}]").send(series).only().series()).isEqualTo(hash);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x{http.route=/a}          | x{http_route=/a}
          x{1st=a}                  | x{key_1st=a}
          x{_own=a,__two=b}         | x{__two=b,key_own=a}
          x{größe=1}                | x{gr__e=1}
          x{a_b=2,a/b=3,a.b=1}      | x{a_b=1;3;2}
          x{a=2,a=1,a=2}            | x{a=1;2}
          x{a=,b=1}                 | x{b=1}
          x{__name__=y}             | x
          x{longname_b=2,longname_a=1,longname=0} | x{longname=0,longname_a=1,longname_b=2}
          """)
  void keysBecomeLabelsAsInPrometheus(String series, String output) {
    assertThat(new RouteRig("").send(series).outputs()).containsExactly(output);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1x                  | invalid_name=1    | start with no digit
          {a=1}               | invalid_name=1    | has no name
          x{...=1}            | invalid_label=1   | x{...="1"}: a label's name must be
          x{=1}               | invalid_label=1   | a label's name must be
          x{a=123456789}      | label_too_long=1  | its value 8
          <job=123456789>x    | label_too_long=1  | its value 8
          x{abcdefghi=1}      | label_too_long=1  | may have 8 bytes
          <job=j>x{a=1,b=2}   | too_many_labels=1 | may have 3 labels
          """)
  void seriesThatAStoreWouldRefuseCostsOnlyItself(String series, String dropped, String message) {
    var rig =
        new RouteRig("limits: {max_labels: 3, max_label_name_bytes: 8, max_label_value_bytes: 8}");

    assertThat(rig.send("good{a=1,b=2}", series, "<>also").outputs())
        .containsExactly("good{a=1,b=2}", "also");
    assertThat(rig.dropped()).isEqualTo(dropped);
    assertThat(rig.receipt.rejectedPoints()).isEqualTo(1);
    assertThat(rig.receipt.message()).contains(message);
  }

  @Test
  void faultInALabelThatIsNotWrittenLosesNothing() {
    var rig = new RouteRig("rules: [{match: 'r:*', without: [pod]}]");
    String huge = "v".repeat(100_000);

    assertThat(rig.send("<~r=" + huge + ">x{pod=" + huge + "}").outputs()).containsExactly("x");
  }

  @Test
  void valueThatIsNotUtf8IsRefused() {
    var rig = new RouteRig("");
    rig.begin();
    rig.metric("x");
    rig.ingest.pointAttributes().add(new byte[] {'a'}, new byte[] {(byte) 0xc3, '('}, 0, 2, 0);
    rig.ingest.point();
    rig.ingest.number(1);

    assertThat(rig.finish().samples()).isEmpty();
    assertThat(rig.dropped()).isEqualTo("invalid_label=1");
  }

  @Test
  void pointWithCountlessAttributesIsRefused() {
    var rig = new RouteRig("rules: [{by: []}]");
    String labels =
        IntStream.range(0, 5000).mapToObj(i -> "k" + i + "=v").collect(Collectors.joining(","));

    assertThat(rig.send("x{" + labels + "}", "y").outputs()).containsExactly("y");
    assertThat(rig.dropped()).isEqualTo("too_many_labels=1");
  }

  @ParameterizedTest
  @CsvSource({
    "CUMULATIVE_COUNTER, -1, false",
    "CUMULATIVE_COUNTER, NaN, false",
    "DELTA_COUNTER, Infinity, false",
    "DELTA_COUNTER, 0, true",
    "DELTA_GAUGE, -1, true",
    "MEASUREMENT, -1, true",
    "MEASUREMENT, NaN, false",
    "GAUGE, NaN, true",
  })
  void onlyWhatCanBeCountedEntersACounter(SampleType type, double value, boolean taken) {
    var rig = new RouteRig("");
    rig.type = type;
    rig.begin();
    rig.select("x");
    rig.ingest.number(value);

    assertThat(rig.finish().samples()).hasSize(taken ? 1 : 0);
    assertThat(rig.receipt.rejectedPoints()).isEqualTo(taken ? 0 : 1);
    assertThat(rig.dropped()).isEqualTo(taken ? "" : "invalid_value=1");
  }

  @Test
  void keptSeriesCombinesItsDeltasButNotItsMeasurements() {
    var rig =
        new RouteRig(
            "rules: [{match: 'a:1'}, {match: 'a:1', type: measurement, metric_name: each}]");
    rig.type = SampleType.DELTA_COUNTER;
    rig.begin();
    rig.select("x{a=1}");
    int kept = rig.ingest.keep();
    rig.ingest.number(1);
    rig.select("y");
    rig.ingest.number(7);
    rig.ingest.select(kept);
    rig.ingest.weighted(4, 2);
    rig.ingest.times(0, 5);
    rig.ingest.number(9);

    assertThat(rig.finish().lines())
        .containsExactly(
            "x{a=1} 5*3", "each{a=1} 1", "y 7", "each{a=1} 4*2", "x{a=1} 9*1", "each{a=1} 9");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x       | 1 2        | 3 4 5 | count=12 sum=7 [1,2][3,4,5]
          x       | ''         | ''    | count=12 sum=7 [][]
          x       | 1 Infinity | 3 4 5 | count=12 sum=7 [1][3,9]
          x       | 1 2        | 3 4   | one bucket count more
          x       | 2 1        | 3 4 5 | finite and rising
          x       | 1 NaN      | 3 4 5 | finite and rising
          x{le=1} | 1 2        | 3 4 5 | a histogram may not have le
          """)
  void explicitHistogramIsWrittenOnlyIfItIsSound(
      String series, String bounds, String counts, String outcome) {
    var rig = new RouteRig("");
    rig.type = SampleType.CUMULATIVE_HISTOGRAM;

    Written written = sendHistogram(rig, series, bounds, counts);

    assertThat(rig.receipt.rejectedPoints() + written.samples().size()).isEqualTo(1);
    assertThat(written.samples().isEmpty() ? rig.receipt.message() : written.only().value())
        .contains(outcome);
  }

  @Test
  void summarysQuantilesGoOnlyWhereItIsPassed() {
    var rig = new RouteRig("rules: [{match: 'a:1', action: raw}]");
    rig.type = SampleType.SUMMARY;

    assertThat(sendHistogram(rig, "x{a=1}", "0.5 1", "3 4").lines())
        .containsExactly("x:raw{a=1} count=12 sum=7 [0.5,1][3,4]", "x{a=1} count=12 sum=7 [][]");
    assertThat(rig.dropped()).isEmpty();
    assertThat(sendHistogram(rig, "x", "0.5 1", "3 4").lines())
        .containsExactly("x count=12 sum=7 [][]");
    assertThat(rig.dropped()).isEqualTo("summary_quantile=2");
    assertThat(rig.receipt.rejectedPoints()).isZero();
  }

  @Test
  void dropsExampleNamesTheSeriesAndTheRule() {
    var rig = new RouteRig("rules: [{name: slow, aggregate: p95}]");

    rig.send("x{a=1}");

    assertThat(rig.drops.lastExample(DropReason.UNSUPPORTED_AGGREGATION))
        .contains("x{a=\"1\"}", "rule \"slow\" asks for the quantile of a cumulative_counter");
  }

  @Test
  void requestThatOutgrowsTheLimitIsStopped() {
    var rig = new RouteRig("");
    rig.type = SampleType.CUMULATIVE_EXPONENTIAL;
    HistogramPoint point = new HistogramPoint();
    IntStream.range(0, 100_000).forEach(bucket -> point.counts.add(0.5));
    rig.begin();

    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 1000; i++) {
                rig.select("x");
                rig.ingest.histogram(point);
              }
            })
        .isInstanceOf(RequestTooLargeException.class);
  }

  @Test
  void hugeSenderWithCountlessPointsIsStopped() {
    var rig = new RouteRig("rules: [{match: 'r:*', action: drop}]");
    rig.begin();
    rig.select("<~r=" + "v".repeat(60_000) + ">x");

    assertThatThrownBy(() -> IntStream.range(0, 200_000).forEach(i -> rig.point("")))
        .isInstanceOf(RequestTooLargeException.class);
  }

  private static Written sendHistogram(RouteRig rig, String series, String bounds, String counts) {
    HistogramPoint point = new HistogramPoint();
    point.count = 12;
    point.sum = 7;
    numbers(bounds).forEach(point.bounds::add);
    numbers(counts).forEach(point.counts::add);
    rig.begin();
    rig.select(series);
    rig.ingest.histogram(point);
    return rig.finish();
  }

  private static DoubleStream numbers(String text) {
    return Arrays.stream(text.split(" "))
        .filter(word -> !word.isEmpty())
        .mapToDouble(Double::parseDouble);
  }
}
