package dev.weir.router.remotewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.frame.SampleType;
import dev.weir.router.route.Written;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class NativeHistogramsTest {
  private static final String CUSTOM =
      "count_int: 3 sum: 4 schema: -53 custom_values: [0.5, 2, 5]"
          + " positive_spans {offset: 1 length: 2} positive_deltas: [2, -1]";

  private final WriteRig rig = new WriteRig("");

  @ParameterizedTest
  @EnumSource
  void deltasRunAcrossSpansAndIndexesFallByOne(Version version) {
    Written written =
        send(
            version,
            "count_int: 13 sum: 9 schema: 3 zero_threshold: 0.5 zero_count_int: 1"
                + " positive_spans {offset: -1 length: 2} positive_spans {offset: 2 length: 1}"
                + " positive_deltas: [2, -1, 4] negative_spans {offset: 4 length: 1}"
                + " negative_deltas: [4]");

    assertThat(written.only().value())
        .isEqualTo("count=13 sum=9 [][2,1,0,0,5] scale=3@-2 negative=[4]@3 zero=1@0.5");
    assertThat(written.only().recipe().type()).isEqualTo(SampleType.CUMULATIVE_EXPONENTIAL);
    assertThat(rig.receipt).isEqualTo(new WriteReceipt(0, 1, 0, 0, ""));
  }

  @Test
  void floatCountsStandAsTheyAre() {
    String fields =
        "count_float: 2 sum: 1 positive_spans {offset: 1 length: 2} positive_counts: [0.5, 1.5]";

    assertThat(send(Version.V1, fields).only().value()).isEqualTo("count=2 sum=1 [][0.5,1.5]");
  }

  @Test
  void customBucketsAreAnExplicitHistogram() {
    Written.Sample sample = send(Version.V2, CUSTOM + " start_timestamp: 2").only();

    assertThat(sample.value()).isEqualTo("count=3 sum=4 [0.5,2,5][0,2,1,0]");
    assertThat(sample.recipe().type()).isEqualTo(SampleType.CUMULATIVE_HISTOGRAM);
    assertThat(sample.startNanos()).isEqualTo(2_000_000);
  }

  @Test
  void bucketsFarApartLowerTheScaleRatherThanFillTheGap() {
    String fields =
        "count_int: 2 schema: 8 positive_spans {offset: 1 length: 1}"
            + " positive_spans {offset: 39999 length: 1} positive_deltas: [1, 0]";

    assertThat(send(Version.V1, fields).only().value())
        .contains("[1," + "0,".repeat(9999) + "1] scale=6@0");
  }

  @Test
  void aGaugeHistogramBecomesGauges() {
    Written written = send(Version.V1, CUSTOM + " reset_hint: GAUGE");

    assertThat(written.lines())
        .containsExactly(
            "h_bucket{le=0.5} 0",
            "h_bucket{le=2} 2",
            "h_bucket{le=5} 3",
            "h_bucket{le=+Inf} 3",
            "h_gcount 3",
            "h_gsum 4");
    assertThat(written.samples()).allMatch(sample -> sample.recipe().type() == SampleType.GAUGE);
    assertThat(rig.receipt.histograms()).isOne();
  }

  @Test
  void anExponentialGaugeHistogramLandsOnPowersOfFour() {
    // At schema 0, the buckets 2 and 3 are (2, 4] and (4, 8].
    String fields =
        "count_int: 4 zero_count_int: 1 positive_spans {offset: 2 length: 2}"
            + " positive_deltas: [1, 1] reset_hint: GAUGE";

    assertThat(send(Version.V1, fields).lines())
        .containsSequence("h_bucket{le=1} 1", "h_bucket{le=4} 2", "h_bucket{le=16} 4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          schema: -5                                                     | schema
          count_int: 1                                                   | not that of its buckets
          count_float: -1                                                | negative
          positive_spans {length: 2} positive_deltas: [0]                | differ in number
          positive_spans {length: 4294967295}                            | differ in number
          positive_spans {length: 1} positive_deltas: [-1]               | negative
          positive_spans {length: 1} positive_spans {offset: -1}         | negative offset
          positive_spans {offset: 2147483647 length: 1} positive_deltas: [0] | 32 bits
          schema: -53 custom_values: [2, 1]                              | rising
          schema: -53 positive_spans {offset: 1 length: 1} positive_deltas: [0] | custom bounds
          """)
  void anImpossibleHistogramIsRejected(String fields, String fault) {
    assertThat(send(Version.V1, fields).samples()).isEmpty();
    assertThat(rig.receipt.histograms()).isZero();
    assertThat(rig.receipt.fault()).startsWith("h").contains(fault);
    assertThat(rig.route.dropped()).isEqualTo("invalid_point=1");
  }

  private Written send(Version version, String fields) {
    return rig.send(version, "h{} histograms {timestamp: 5 " + fields + "}");
  }
}
