package dev.weir.aggregator.write;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.drop.DropReason;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.proto.remotewrite.v2.Request;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.xerial.snappy.Snappy;

/** What is saved from a request that the store will not take as it is. */
class RefusalTest {
  // The start that Series.open gives, so a sample at this time is a zero.
  private static final long START = 500;
  private static final StoreResponse BAD_SAMPLE = new StoreResponse(400, "bad sample", 0, 0);

  private final WriterRig rig = new WriterRig();
  private final StrictStore store = rig.store;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRefusedZeroGoesAgainAloneAndBeforeItsTotal(boolean v2) throws IOException {
    start(v2);
    store.gate = request -> store.requests.size() == 1 ? BAD_SAMPLE : null;
    Flush flush = rig.writer.begin(1);
    SeriesWriter out = flush.writer();
    Series.open(out, Series.counter("", "idle")).sample(600, 0);
    Series.open(out, Series.counter("", "fresh")).sample(START, 0);
    out.sample(600, 7);
    flush.commit();
    rig.flush(700, "/fresh", "/idle");
    rig.settle();

    assertThat(store.times("", "fresh")).containsExactly(START, 700L);
    assertThat(store.times("", "idle")).containsExactly(700L);
    assertThat(store.requests).hasSize(3).allMatch(request -> request.v2() == v2);
  }

  @Test
  void aZeroIsRefusedTwiceAtMostThoughAnOutageComesBetween() throws IOException {
    start(false);
    store.gate = request -> store.requests.size() == 2 ? StoreResponse.of(503, "") : BAD_SAMPLE;
    rig.flush(START, "/fresh");
    rig.runFor(5_000);

    assertThat(store.requests).hasSize(3);
    assertThat(rig.stats().queuedSamples()).isZero();
  }

  @Test
  void aRefusedZeroOutlivesARestart() throws IOException {
    start(false);
    store.gate = request -> store.requests.size() == 1 ? BAD_SAMPLE : StoreResponse.of(503, "");
    rig.flush(START, "/fresh");
    rig.flush(600, "/fresh");
    rig.settle();

    store.gate = request -> null;
    start(false);
    rig.settle();
    assertThat(store.times("", "fresh")).containsExactly(START, 600L);
  }

  @Test
  void aNativeHistogramsZeroGoesAgainToo() throws IOException {
    start(false);
    store.gate = request -> store.requests.size() == 1 ? BAD_SAMPLE : null;
    Flush flush = rig.writer.begin(1);
    SeriesWriter out = Series.open(flush.writer(), Series.histogram("lag"));
    out.histogram(START, Series.point(3, 0, 0));
    out.histogram(600, Series.point(3, 0, 2, 2));
    flush.commit();
    rig.settle();

    WriteRequest first = WriteRequest.parseFrom(plain(store.requests.get(0)));
    WriteRequest again = WriteRequest.parseFrom(plain(store.requests.get(1)));
    assertThat(again.getTimeseries(0).getHistogramsList())
        .containsExactly(first.getTimeseries(0).getHistograms(0));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRequestThatIsTooLargeIsHalvedUntilItFitsAndLosesNothing(boolean v2) throws IOException {
    start(v2);
    List<StoreRequest> taken = new ArrayList<>();
    store.gate =
        request -> {
          if (request.body().length > 200) {
            return StoreResponse.of(413, "");
          }
          taken.add(request);
          return null;
        };
    writeThreeLongSeries();
    rig.flush(1_000, "/b");
    rig.settle();

    assertThat(store.times("", "a")).isEqualTo(LongStream.range(600, 630).boxed().toList());
    assertThat(store.times("", "b")).hasSize(31);
    assertThat(store.refusals).isZero();
    assertThat(rig.stats().sentSamples()).isEqualTo(91);
    assertThat(rig.drops.total(DropReason.STORE_REJECTED)).isZero();
    assertThat(taken).hasSizeGreaterThan(4);
    assertThat(extras(taken.subList(0, taken.size() - 1)))
        .hasSameElementsAs(extras(store.requests.subList(0, 1)));
  }

  @Test
  void aSampleThatIsTooLargeByItselfCostsNoOther() throws IOException {
    start(false);
    store.gate = request -> request.body().length > 200 ? StoreResponse.of(413, "") : null;
    String huge = LongStream.range(0, 200).boxed().toList().toString();
    rig.flush(1, "/a", "/b", "/" + huge, "/c", "/d");
    rig.settle();

    assertThat(rig.stats().sentSamples()).isEqualTo(4);
    assertThat(rig.drops.total(DropReason.STORE_REJECTED)).isEqualTo(1);
    assertThat(rig.stats().queuedSamples()).isZero();
  }

  @Test
  void aRefusalThatClaimsToHaveWrittenEverythingStillCounts() throws IOException {
    start(true);
    store.gate = request -> new StoreResponse(400, "too many labels", 0, 2);
    rig.flush(1, "/a", "/b");
    rig.settle();
    assertThat(rig.drops.total(DropReason.STORE_REJECTED)).isEqualTo(2);
    assertThat(rig.stats().sentSamples()).isZero();
  }

  private void start(boolean v2) throws IOException {
    rig.start(new Destination("main", v2, 100, 1 << 30, 4));
  }

  private void writeThreeLongSeries() throws IOException {
    Flush flush = rig.writer.begin(1);
    SeriesWriter out = flush.writer();
    for (String name : List.of("a", "b", "c")) {
      Series.open(out, new SeriesInfo("", name, SeriesInfo.Type.COUNTER, "Help " + name, ""));
      for (long time = 600; time < 630; time++) {
        out.sample(time, Math.sqrt((double) time));
      }
      byte[] trace = Series.labels("trace_id", name);
      out.exemplar(629, 1, trace, 0, trace.length);
    }
    flush.commit();
  }

  /** All that the requests say beside their samples' values and times. */
  private static List<String> extras(List<StoreRequest> requests) throws IOException {
    List<String> extras = new ArrayList<>();
    for (StoreRequest each : requests) {
      if (each.v2()) {
        Request request = Request.parseFrom(plain(each));
        for (var series : request.getTimeseriesList()) {
          String name = request.getSymbols(series.getLabelsRefs(1));
          extras.add(name + request.getSymbols(series.getMetadata().getHelpRef()));
          extras.add(name + series.getSamples(0).getStartTimestamp());
          series.getExemplarsList().forEach(exemplar -> extras.add(name + exemplar.getValue()));
        }
      } else {
        WriteRequest request = WriteRequest.parseFrom(plain(each));
        request.getMetadataList().forEach(metadata -> extras.add(metadata.getHelp()));
        for (var series : request.getTimeseriesList()) {
          series.getExemplarsList().forEach(one -> extras.add(one.getLabels(0).getValue()));
        }
      }
    }
    return extras;
  }

  private static byte[] plain(StoreRequest request) throws IOException {
    return Snappy.uncompress(request.body());
  }
}
