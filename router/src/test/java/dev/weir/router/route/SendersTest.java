package dev.weir.router.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.ring.Ring;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendersTest {
  private static final String SERIES = "<job=j,instance=i>x";

  private final RouteRig rig = new RouteRig("");

  SendersTest() {
    rig.ring = new Ring(List.of("a:1", "b:1", "c:1"));
  }

  @Test
  void everyAggregatorHearsOfASenderAtFirstAndThenEachMinute() {
    assertThat(rig.send(SERIES).senders()).hasSize(3);
    rig.clock.advance(59_000);
    assertThat(rig.send(SERIES).senders()).hasSize(1);
    rig.clock.advance(1000);
    assertThat(rig.send(SERIES).senders()).hasSize(3);
  }

  @Test
  void anotherRingHearsOfEverySenderAtOnce() {
    rig.send(SERIES);
    rig.ring = new Ring(List.of("a:1", "b:1", "c:1"));
    assertThat(rig.send(SERIES).senders()).hasSize(1);
    rig.ring = new Ring(List.of("a:1", "b:1"));
    assertThat(rig.send(SERIES).senders()).hasSize(2);
  }

  @Test
  void senderNamedTwiceInARequestIsAnnouncedOnce() {
    assertThat(rig.send(SERIES, SERIES).senders()).hasSize(3 + 1);
  }

  @Test
  void abandonedRequestAnnouncesNothing() {
    rig.begin();
    rig.select(SERIES);

    assertThat(rig.send(SERIES).senders()).hasSize(3);
  }

  @Test
  void senderCarriesItsEarliestRealStartEvenFromADroppedSeries() {
    rig.reload("rules: [{match: '__name__:old', action: drop}]");
    rig.begin();
    rig.select(SERIES);
    rig.ingest.times(50, 100);
    rig.ingest.number(1);
    rig.select("unknown_start");
    rig.ingest.times(10, 10);
    rig.ingest.number(1);
    rig.select("old");
    rig.ingest.times(30, 100);
    rig.ingest.number(1);

    assertThat(rig.finish().senders())
        .extracting(Written.Sender::startNanos)
        .containsExactly(30L, 30L, 30L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rules: [{name: renamed, match: 'a:1', by: []}]                              | true
          rules: [{match: 'a:1', by: []}, {match: '__name__:x', action: drop, preview: true}]              | true
          rules: [{match: 'a:1', by: [], metric_name: y}]                             | false
          {rules: [{match: 'a:1', by: []}], drop_labels: [pod]}                       | false
          """)
  void senderIsTheSameOnRoutersWhoseRulesDoTheSame(String config, boolean same) {
    var first = new RouteRig("rules: [{match: 'a:1', by: []}]");
    var second = new RouteRig("");
    second.clock.advance(5000);
    second.reload(config);

    Written.Sender sender = second.send(SERIES).senders().get(0);
    assertThat(sender.hash() == first.send(SERIES).senders().get(0).hash()).isEqualTo(same);
    assertThat(sender.loadedMillis()).isEqualTo(RouteRig.START_MILLIS + 5000);
  }

  @Test
  void tableOfSendersForgetsRatherThanGrows() {
    Announcements table = new Announcements();
    LongStream.range(0, 1_000_000)
        .forEach(sender -> table.announced(Announcements.key(sender, 0), 0));

    long remembered =
        LongStream.range(0, 1_000_000)
            .filter(sender -> !table.isDue(Announcements.key(sender, 0), 0))
            .count();
    assertThat(remembered).isBetween(250_000L, 1L << 18);
  }
}
