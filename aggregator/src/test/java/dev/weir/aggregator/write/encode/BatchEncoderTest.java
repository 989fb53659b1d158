package dev.weir.aggregator.write.encode;

import static dev.weir.aggregator.write.Series.counter;
import static dev.weir.aggregator.write.Series.open;
import static dev.weir.aggregator.write.Series.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import com.sun.management.ThreadMXBean;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.Series;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.proto.remotewrite.v1.Histogram;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.proto.remotewrite.v2.Request;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.xerial.snappy.Snappy;

class BatchEncoderTest {
  private static final SeriesInfo SENT =
      new SeriesInfo("", "sent", SeriesInfo.Type.COUNTER, "Bytes sent.", "bytes");
  private static final byte[] TRACE = Series.labels("trace_id", "ab");

  private final List<Batch> batches = new ArrayList<>();
  private final List<byte[]> payloads = new ArrayList<>();
  private BatchEncoder encoder = begin(new BatchEncoder(2000, true), 0);

  @ParameterizedTest
  @ValueSource(ints = {1, 59, 60, 110, 128, 20_000})
  void writesTheBytesThatGeneratedCodeWould(int valueLength) throws IOException {
    String value = "é".repeat(valueLength);
    open(encoder, SENT, "zone", value).sample(1000, 0);
    encoder.sample(2000, 2.5);
    encoder.exemplar(1500, 7, TRACE, 0, TRACE.length);
    encoder.finish();

    assertThat(v1Bytes(0))
        .isEqualTo(
            parse(
                    WriteRequest.class,
                    """
                    timeseries {
                      labels { name: "__name__" value: "sent" }
                      labels { name: "zone" value: "%s" }
                      samples { timestamp: 1000 }
                      samples { timestamp: 2000 value: 2.5 }
                      exemplars { labels { name: "trace_id" value: "ab" } value: 7 timestamp: 1500 }
                    }
                    metadata { type: COUNTER metric_family_name: "sent" help: "Bytes sent." unit: "bytes" }
                    """
                        .formatted(value))
                .toByteArray());
  }

  @Test
  void versionTwoHasSymbolsStartsAndMetadataOnEverySeries() throws IOException {
    open(encoder, SENT, "zone", "sent").sample(1000, 1);
    encoder.exemplar(900, 7, TRACE, 0, TRACE.length);
    open(encoder, counter("", "hits")).sample(1000, 2);
    open(encoder, SENT).sample(1000, 3);
    open(encoder, Series.histogram("lag")).histogram(1000, point(0, 0, 2, 1));
    encoder.finish();

    assertThat(v2Bytes(0))
        .isEqualTo(
            parse(
                    Request.class,
                    """
                    symbols: ["", "__name__", "sent", "zone", "trace_id", "ab", "Bytes sent.", "bytes", "hits"]
                    timeseries {
                      labels_refs: [1, 2, 3, 2]
                      samples { value: 1 timestamp: 1000 start_timestamp: 500 }
                      exemplars { labels_refs: [4, 5] value: 7 timestamp: 900 }
                      metadata { type: METRIC_TYPE_COUNTER help_ref: 6 unit_ref: 7 }
                    }
                    timeseries {
                      labels_refs: [1, 8]
                      samples { value: 2 timestamp: 1000 start_timestamp: 500 }
                      metadata { type: METRIC_TYPE_COUNTER }
                    }
                    timeseries {
                      labels_refs: [1, 2]
                      samples { value: 3 timestamp: 1000 start_timestamp: 500 }
                      metadata { type: METRIC_TYPE_COUNTER help_ref: 6 unit_ref: 7 }
                    }
                    """)
                .toByteArray());
    var histogram = Request.parseFrom(v2Bytes(1)).getTimeseries(0).getHistograms(0);
    assertThat(List.of(histogram.getCountInt(), histogram.getStartTimestamp()))
        .containsExactly(1L, 500L);
  }

  @Test
  void versionTwoKeepsThousandsOfSymbolsApart() throws IOException {
    for (int i = 0; i < 2000; i++) {
      open(encoder, counter("", "m" + i % 300), "id", "v" + i).sample(1, i);
    }
    encoder.finish();

    Request request = Request.parseFrom(v2Bytes(0));
    assertThat(request.getSymbolsList()).doesNotHaveDuplicates();
    for (int i = 0; i < 2000; i++) {
      assertThat(request.getTimeseries(i).getLabelsRefsList())
          .map(request::getSymbols)
          .containsExactly("__name__", "m" + i % 300, "id", "v" + i);
    }
  }

  @Test
  void wholeCountsMakeAnIntegerHistogramWithoutItsEmptyBuckets() throws IOException {
    HistogramPoint point = point(-2, -4, 18, 0, 4, 1, 0, 0, 6, 0);
    point.negativeOffset = -1;
    point.negativeCounts.add(2);
    point.zeroCount = 3;
    point.zeroThreshold = 0.5;
    point.count += 5;

    assertHistogram(
        point,
        """
        count_int: 16 sum: 18 schema: -2 zero_threshold: 0.5 zero_count_int: 3
        negative_spans { length: 1 } negative_deltas: [2]
        positive_spans { offset: -2 length: 2 } positive_spans { offset: 2 length: 1 }
        positive_deltas: [4, -3, 5]
        """);
  }

  @Test
  void aFractionMakesAFloatHistogram() throws IOException {
    assertHistogram(
        point(3, 0, 4, 1.5, 0.5),
        "count_float: 2 sum: 4 schema: 3 zero_count_float: 0 positive_spans { offset: 1 length: 2 } positive_counts: [1.5, 0.5]");
  }

  @Test
  void anEmptyHistogramKeepsItsScale() throws IOException {
    assertHistogram(point(3, 5, 0, 0, 0), "count_int: 0 schema: 3 zero_count_int: 0");
  }

  @Test
  void staleMarkersKeepTheirBits() throws IOException {
    open(encoder, SENT).stale(1, false);
    open(encoder, Series.histogram("lag")).stale(1, true);
    encoder.finish();

    assertThat(
            List.of(
                v1(0).getTimeseries(0).getSamples(0).getValue(),
                v1(1).getTimeseries(0).getHistograms(0).getSum()))
        .map(Double::doubleToRawLongBits)
        .containsOnly(SeriesWriter.STALE_BITS);
  }

  @Test
  void metadataGoesAtFirstAndThenOnceAMinute() throws IOException {
    List<Integer> counts = new ArrayList<>();
    for (long now = 0; now <= 80_000; now += 20_000) {
      open(begin(encoder, now), SENT).sample(now, 1);
      encoder.finish();
      counts.add(v1(batches.size() - 1).getMetadataCount());
    }
    assertThat(counts).containsExactly(1, 0, 0, 1, 0);
  }

  @Test
  void floodOfLongHelpTextsIsNotRemembered() throws IOException {
    open(encoder, SENT).sample(1, 1);
    for (int n = 0; n < 2000; n++) {
      open(encoder, new SeriesInfo("", "m" + n, SENT.type(), "x".repeat(1000), "")).sample(1, 1);
    }
    encoder.finish();
    open(begin(encoder, 1000), SENT).sample(2, 1);
    encoder.finish();

    assertThat(v1(batches.size() - 1).getMetadataCount()).isOne();
  }

  @Test
  void aBatchHasOneTenantAndIsABarrierOnlyIfItRepeatsASeries() {
    encoder = begin(new BatchEncoder(2, false), 0);
    for (String series : List.of("x/a", "y/a", "x/b", "x/c", "x/d", "x/a", "x/e", "x/f")) {
      open(encoder, counter(series.substring(0, 1), series.substring(2))).sample(1, 1);
    }
    encoder.finish();

    assertThat(batches)
        .extracting(Batch::tenant, Batch::samples, Batch::barrier)
        .containsExactly(
            tuple("x", 2, false),
            tuple("x", 2, false),
            tuple("x", 2, true),
            tuple("x", 1, false),
            tuple("y", 1, false));
  }

  @Test
  void aBatchEndsEarlyRatherThanCutASeriesInTwo() {
    encoder = begin(new BatchEncoder(100, false), 0);
    for (int series = 0; series < 70; series++) {
      open(encoder, SENT, "id", "" + series);
      IntStream.rangeClosed(1, 3).forEach(time -> encoder.sample(time, 1));
    }
    encoder.finish();

    assertThat(batches)
        .extracting(Batch::samples, Batch::barrier)
        .containsExactly(tuple(99, false), tuple(99, false), tuple(12, false));
  }

  @Test
  void aSeriesThatChangesKindStaysInOrder() throws IOException {
    open(encoder, counter("", "other")).sample(1, 1);
    open(encoder, SENT).stale(1, true);
    encoder.sample(2, 1);
    encoder.finish();

    assertThat(v1(0).getTimeseries(0).getHistogramsCount()).isOne();
    assertThat(batches.get(1).barrier()).isTrue();
  }

  @Test
  void aSeriesRepeatedAfterTooManyToRememberIsStillBehindABarrier() {
    IntStream.range(0, 70_000).forEach(i -> open(encoder, SENT, "id", "" + i).sample(1, 1));
    open(encoder, SENT, "id", "0").sample(2, 1);
    encoder.finish();

    assertThat(batches).filteredOn(Batch::barrier).hasSize(1);
  }

  @Test
  void longLabelsCloseABatchEarly() throws IOException {
    IntStream.range(0, 1000)
        .forEach(i -> open(encoder, SENT, "id", i + "x".repeat(2000)).sample(1, 1));
    encoder.finish();

    assertThat(batches).hasSize(3);
    assertThat(v1Bytes(0).length).isLessThan(1 << 20);
  }

  @Test
  void allocatesNothingForASeriesOnceWarm() {
    byte[][] labels =
        IntStream.range(0, 20_000)
            .mapToObj(i -> Series.labels("id", "" + i))
            .toArray(byte[][]::new);
    SeriesInfo[] infos = {SENT, Series.histogram("lag")};
    HistogramPoint point = point(3, 0, 4, 1, 2, 3);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = 0;
    for (int round = 0; round < 3; round++) {
      encoder.begin((batch, payload, length) -> {}, 0);
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < labels.length; i++) {
        encoder.series(infos[i % 2], labels[i], 0, labels[i].length, 1);
        if (i % 2 == 0) {
          encoder.sample(1, i);
        } else {
          encoder.histogram(1, point);
        }
      }
      encoder.finish();
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated / labels.length).isZero();
  }

  private void assertHistogram(HistogramPoint point, String expected) throws IOException {
    open(encoder, Series.histogram("lag")).histogram(9, point);
    encoder.finish();
    assertThat(v1(0).getTimeseries(0).getHistograms(0))
        .isEqualTo(parse(Histogram.class, expected + " timestamp: 9"));
    assertThat(v1(0).toByteArray()).isEqualTo(v1Bytes(0));
  }

  private BatchEncoder begin(BatchEncoder next, long nowMillis) {
    next.begin(
        (batch, payload, length) -> {
          batches.add(batch);
          payloads.add(Arrays.copyOf(payload, length));
        },
        nowMillis);
    return next;
  }

  private WriteRequest v1(int index) throws IOException {
    return WriteRequest.parseFrom(v1Bytes(index));
  }

  private byte[] v1Bytes(int index) throws IOException {
    return Snappy.uncompress(Arrays.copyOf(payloads.get(index), batches.get(index).bodyBytes()));
  }

  private byte[] v2Bytes(int index) throws IOException {
    return Snappy.uncompress(new V2Converter().convert(batches.get(index), payloads.get(index)));
  }

  private static <T extends Message> T parse(Class<T> type, String text) throws IOException {
    return TextFormat.parse(text, type);
  }
}
