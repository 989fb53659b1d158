package dev.weir.router.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.FakeClock;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LingerTest {
  private static final int MEMBERS = 11;

  private final FakeClock clock = new FakeClock(1_000_000);
  private final Queue<Reply> calls = new ArrayDeque<>();
  private final FrameForwarder forwarder =
      new FrameForwarder(
          ring(MEMBERS), (address, message, length, timeout, reply) -> calls.add(reply), clock);
  private int accepted;
  private int wakes;

  LingerTest() {
    forwarder.economise(() -> wakes++);
  }

  @Test
  void aLoneSenderNeverWaits() {
    for (int i = 0; i < 3; i++) {
      forward();
      assertThat(logAll()).isEqualTo(MEMBERS);
    }
    assertThat(wakes).isZero();
  }

  @Test
  void requestsThatOverlapComeToShareTheirFrames() {
    overlap();

    forward();
    assertThat(calls).isEmpty();
    forward();

    assertThat(logAll()).isEqualTo(MEMBERS);
    assertThat(accepted).isEqualTo(2);
  }

  @Test
  void theWaitIsTenMillisecondsAndOneForEachOtherMember() {
    overlap();
    forward();
    assertThat(wakes).isOne();
    assertThat(forwarder.idleMillis(100)).isEqualTo(20);

    clock.advance(19);
    forwarder.doWork();
    assertThat(calls).isEmpty();
    clock.advance(1);
    forwarder.doWork();

    assertThat(logAll()).isEqualTo(MEMBERS);
    assertThat(forwarder.idleMillis(100)).isEqualTo(100);
  }

  @Test
  void aSenderThatIsAloneAgainStopsWaiting() {
    overlap();
    clock.advance(2_000);
    forward();
    assertThat(logAll()).isEqualTo(MEMBERS);
  }

  @Test
  void aChangeOfRingSendsWhatWaits() {
    overlap();
    forward();
    forwarder.ring(ring(MEMBERS + 1));
    logAll();
    assertThat(accepted).isOne();
    assertThat(forwarder.idle()).isTrue();
  }

  private void overlap() {
    forward();
    forward();
    clock.advance(20);
    forwarder.doWork();
    logAll();
    accepted = 0;
    wakes = 0;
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
            accepted++;
          }

          @Override
          public void refused(String reason) {
            throw new AssertionError(reason);
          }
        });
  }

  private int logAll() {
    int frames = 0;
    for (; !calls.isEmpty(); frames++) {
      Receipt.logged(calls.remove());
    }
    return frames;
  }

  private static Ring ring(int size) {
    return new Ring(IntStream.range(0, size).mapToObj(i -> "a" + i).toList());
  }
}
