package dev.weir.router.forward.internal;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Tells every aggregator that this router is there, so that it can tell an outage from senders with
 * nothing to say. An aggregator that knows no heartbeats answers with a failure, which is ignored.
 */
public final class Heartbeats implements Agent {
  private static final long TIMEOUT_MILLIS = 2_000;

  private final Supplier<Ring> ring;
  private final Transport transport;
  private final Clock clock;
  private final ByteWriter message = new ByteWriter();
  private final Set<String> unanswered = ConcurrentHashMap.newKeySet();
  private long sentMillis;

  public Heartbeats(Supplier<Ring> ring, Transport transport, Clock clock) {
    this.ring = ring;
    this.transport = transport;
    this.clock = clock;
    MessageKind.HEARTBEAT.begin(message);
  }

  @Override
  public int doWork() {
    long nowMillis = clock.millis();
    if (Math.abs(nowMillis - sentMillis) >= MessageKind.HEARTBEAT_MILLIS) {
      sentMillis = nowMillis;
      for (String address : ring.get().addresses()) {
        if (unanswered.add(address)) {
          transport.call(
              address, message.array(), message.size(), TIMEOUT_MILLIS, new Beat(address));
        }
      }
    }
    return 0;
  }

  private final class Beat implements Reply {
    private final String address;

    Beat(String address) {
      this.address = address;
    }

    @Override
    public void succeeded(byte[] answer) {
      unanswered.remove(address);
    }

    @Override
    public void failed(String reason) {
      unanswered.remove(address);
    }
  }
}
