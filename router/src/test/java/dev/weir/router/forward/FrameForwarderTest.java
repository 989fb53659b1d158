package dev.weir.router.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.FakeClock;
import dev.weir.router.request.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;

class FrameForwarderTest {
  private record Call(String address, int shares, Reply reply) {}

  private final FakeClock clock = new FakeClock(1_000_000);
  private final Deque<Call> calls = new ArrayDeque<>();
  private final List<String> outcomes = new ArrayList<>();
  private FrameForwarder forwarder;

  @Test
  void requestIsAcceptedOnlyWhenEveryShareIsLogged() {
    start("a", "b");
    forward();

    Receipt.logged(calls.remove().reply());
    assertThat(outcomes).isEmpty();
    Receipt.logged(calls.remove().reply());
    assertThat(outcomes).containsExactly("accepted");
    assertThat(forwarder.idle()).isTrue();
  }

  @Test
  void requestsShareAFrameWhileOthersAreInFlight() {
    start("a");
    for (int i = 0; i < 10; i++) {
      forward();
    }
    Receipt.logged(calls.element().reply());

    assertThat(calls).extracting(Call::shares).containsExactly(1, 1, 8);
  }

  @Test
  void ownerThatFailedIsPassedOverUntilItAnswersAgain() {
    start("a", "b");
    forward();
    calls.remove().reply().failed("refused");
    assertThat(logAll()).containsExactly("b", "b");

    forward();
    assertThat(logAll()).containsExactly("b", "b");
    forwarder.doWork();
    assertThat(logAll()).containsExactly("a");
    forward();
    assertThat(logAll()).containsExactly("a", "b");
    assertThat(outcomes).containsExactly("accepted", "accepted", "accepted");
    assertThat(forwarder.stats().hintedFrames()).isEqualTo(2);
  }

  @Test
  void senderHearsWhyWhenNobodyTakesItsShare() {
    start("a", "b");
    forward();
    while (!calls.isEmpty()) {
      Receipt.refuse(calls.remove().reply(), "disk full");
    }

    assertThat(outcomes).containsExactly("disk full");
    assertThat(forwarder.stats().unreachable()).isEmpty();
    assertThat(forwarder.idle()).isTrue();
  }

  @Test
  void frameIsOfferedToEveryAggregatorUntilOneHasRoom() {
    start("a", "b", "c", "d", "e", "f");
    forward();
    while (!calls.isEmpty()) {
      Call call = calls.remove();
      if (call.address().equals("f")) {
        Receipt.logged(call.reply());
      } else {
        Receipt.refuse(call.reply(), "full of hints");
      }
    }
    assertThat(outcomes).containsExactly("accepted");
    assertThat(forwarder.stats().hintedFrames()).isEqualTo(5);
  }

  @Test
  void frameThatIsTooLargeIsNotHintedAndFailsNoOther() {
    start("a");
    for (int i = 0; i < 3; i++) {
      forward();
    }
    Receipt.refuseTooLarge(calls.remove().reply(), 100, 10);
    logAll();
    assertThat(Refusal.ofForwarding(outcomes.get(0)).kind()).isEqualTo(Refusal.Kind.TOO_LARGE);
    assertThat(outcomes.subList(1, 3)).containsOnly("accepted");
  }

  private void start(String... addresses) {
    forwarder =
        new FrameForwarder(
            new Ring(List.of(addresses)),
            (address, message, length, timeout, reply) ->
                calls.add(new Call(address, sharesIn(Arrays.copyOf(message, length)), reply)),
            clock);
  }

  /** An announcement gives every aggregator a share. */
  private void forward() {
    RequestWriter request = new RequestWriter();
    request.begin(forwarder.ring());
    request.sender(1, 0, true);
    forwarder.forward(
        request,
        new Forwarder.Outcome() {
          @Override
          public void accepted() {
            outcomes.add("accepted");
          }

          @Override
          public void refused(String reason) {
            outcomes.add(reason);
          }
        });
  }

  private List<String> logAll() {
    List<String> addresses = new ArrayList<>();
    while (!calls.isEmpty()) {
      Call call = calls.remove();
      addresses.add(call.address());
      Receipt.logged(call.reply());
    }
    return addresses;
  }

  private static int sharesIn(byte[] message) {
    ByteReader in = new ByteReader(message);
    assertThat(MessageKind.read(in)).isEqualTo(MessageKind.SAMPLES);
    int shares = 0;
    Frame frame = new Frame();
    while (in.remaining() > 0) {
      frame.read(in);
      for (int at = frame.firstShare(); at < frame.end(); at = frame.shareAfter(at)) {
        shares++;
      }
    }
    return shares;
  }
}
