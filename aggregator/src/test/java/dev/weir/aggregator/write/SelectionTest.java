package dev.weir.aggregator.write;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.xerial.snappy.Snappy;

/** Which store gets a series, and beside which others. */
class SelectionTest {
  private static final Destination MAIN = new Destination("main", false, 100, 1 << 30, 4);
  private static final Destination SPARE = new Destination("spare", false, 100, 1 << 30, 4);

  private final WriterRig rig = new WriterRig();

  @Test
  void eachStoreGetsWhatItsMatchFitsAndTheRestIsCounted() throws IOException {
    rig.start(MAIN, SPARE);
    match("['__name__:a*', '__name__:b']", "'__name__:*:raw'");
    rig.flush(1, "/a", "/a:raw", "/b", "/c:raw", "/d");
    rig.settle();

    assertThat(requests(rig.store)).containsExactly(List.of("a", "a:raw", "b"));
    assertThat(requests(rig.spare)).containsExactly(List.of("a:raw", "c:raw"));
    assertThat(rig.drops.total(DropReason.NO_STORE)).isEqualTo(1);
    assertThat(rig.drops.lastExample(DropReason.NO_STORE)).contains("d{");
  }

  @Test
  void aNewMatchLeavesWhatIsQueuedAlone() throws IOException {
    rig.start(MAIN, SPARE);
    match("'__name__:a'", "'__name__:b'");
    rig.flush(1, "/a", "/b");
    match("'__name__:b'", "");
    rig.flush(2, "/a", "/b");
    rig.settle();

    assertThat(requests(rig.store)).containsExactly(List.of("a"), List.of("b"));
    assertThat(requests(rig.spare)).containsExactly(List.of("b"), List.of("a", "b"));
  }

  @Test
  void aRequestHoldsOneReplicaOfOneCluster() throws IOException {
    rig.start(MAIN);
    match("", "");
    Flush flush = rig.writer.begin(1);
    SeriesWriter out = flush.writer();
    for (String name : List.of("x", "y")) {
      write(out, name + "1", "cluster", "eu", "__replica__", "a");
      write(out, name + "2", "cluster", "eu", "__replica__", "b");
      write(out, name + "3", "cluster", "us", "__replica__", "a");
      write(out, name + "4", "cluster", name);
    }
    flush.commit();
    rig.settle();

    assertThat(requests(rig.store))
        .containsExactly(
            List.of("x1", "y1"), List.of("x2", "y2"), List.of("x3", "y3"), List.of("x4", "y4"));
  }

  @Test
  void aStandbyReplicaThatTheStoreDiscardsIsNotCountedAsWritten() throws IOException {
    rig.start(new Destination("main", true, 100, 1 << 30, 4));
    rig.store.gate =
        request -> new StoreResponse(202, "replicas did not match, rejecting sample", 0, 0);
    rig.flush(1, "/a", "/b");
    rig.settle();

    assertThat(rig.store.requests).hasSize(1);
    assertThat(rig.stats().sentSamples()).isZero();
    assertThat(rig.stats().v2()).isTrue();
    assertThat(rig.drops.total(DropReason.STORE_DEDUPLICATED)).isEqualTo(2);
  }

  private void match(String main, String spare) {
    String yaml =
        """
        remote_write:
          - {name: main, url: 'http://127.0.0.1:1', match: %s }
          - {name: spare, url: 'http://127.0.0.1:2', match: %s }
        """;
    rig.writer.follow(ConfigLoader.parse(yaml.formatted(main, spare)));
  }

  private static void write(SeriesWriter out, String name, String... labels) {
    Series.open(out, Series.counter("", name), labels).sample(1, 1);
  }

  /** The names in each request. */
  private static List<List<String>> requests(StrictStore store) throws IOException {
    List<List<String>> names = new ArrayList<>();
    for (StoreRequest request : store.requests) {
      names.add(
          WriteRequest.parseFrom(Snappy.uncompress(request.body())).getTimeseriesList().stream()
              .map(series -> series.getLabels(0).getValue())
              .toList());
    }
    return names;
  }
}
