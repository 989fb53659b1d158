package dev.weir.common.cluster.internal;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Remembers how far aggregators have got, and tells them. One that was restored from an older copy
 * of its disk has no other way to know. The answers mean nothing here, and are sent back as they
 * came. It wants a step every 250 ms or so.
 */
public final class ProgressWitness implements Agent {
  private static final long ASK_EVERY_MILLIS = 500;
  // On a large ring each asks less often, and there are more that ask.
  private static final long MILLIS_PER_AGGREGATOR = 20;
  private static final long TIMEOUT_MILLIS = 2_000;
  private static final int WATCHED_PEERS = 2;

  private final Transport transport;
  private final Clock clock;
  private final Map<String, Watch> watches = new TreeMap<>();

  public ProgressWitness(Transport transport, Clock clock) {
    this.transport = transport;
    this.clock = clock;
  }

  /** For a router. */
  public void watchAll(Ring ring) {
    watch(ring, ring.addresses());
  }

  /** For an aggregator, which watches the next few. */
  public void watchPeers(Ring ring, int index) {
    watch(
        ring,
        IntStream.rangeClosed(1, Math.min(WATCHED_PEERS, ring.size() - 1))
            .mapToObj(step -> ring.address((index + step) % ring.size()))
            .toList());
  }

  @Override
  public synchronized int doWork() {
    long nowMillis = clock.millis();
    long everyMillis = Math.max(ASK_EVERY_MILLIS, MILLIS_PER_AGGREGATOR * watches.size());
    int asked = 0;
    for (Map.Entry<String, Watch> entry : watches.entrySet()) {
      Watch watch = entry.getValue();
      if (!watch.asking && Math.abs(nowMillis - watch.askedMillis) >= everyMillis) {
        watch.asking = true;
        watch.askedMillis = nowMillis;
        ByteWriter message = new ByteWriter();
        MessageKind.PROGRESS.begin(message);
        message.putInt(watch.index);
        message.put(watch.progress);
        transport.call(entry.getKey(), message.array(), message.size(), TIMEOUT_MILLIS, watch);
        asked++;
      }
    }
    return asked;
  }

  private synchronized void watch(Ring ring, List<String> addresses) {
    watches.keySet().retainAll(addresses);
    for (String address : addresses) {
      watches.computeIfAbsent(address, unused -> new Watch()).index =
          ring.addresses().indexOf(address);
    }
  }

  private static final class Watch implements Reply {
    volatile byte[] progress = Bytes.EMPTY;
    volatile boolean asking;
    int index;
    long askedMillis;

    /** An aggregator that has yet to learn whether it was restored answers with nothing. */
    @Override
    public void succeeded(byte[] answer) {
      if (answer.length > 0) {
        progress = answer;
      }
      asking = false;
    }

    @Override
    public void failed(String reason) {
      asking = false;
    }
  }
}
