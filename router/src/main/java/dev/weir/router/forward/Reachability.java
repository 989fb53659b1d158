package dev.weir.router.forward;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which aggregators failed a call. They get only empty messages until they log one. */
final class Reachability implements Agent {
  private static final Logger LOG = LoggerFactory.getLogger(Reachability.class);
  private static final long PING_EVERY_MILLIS = 250;
  private static final long PING_TIMEOUT_MILLIS = 2_000;

  private final Transport transport;
  private final Clock clock;
  private final ByteWriter ping = new ByteWriter();
  private final Map<String, Outage> outages = new ConcurrentSkipListMap<>();

  Reachability(Transport transport, Clock clock) {
    this.transport = transport;
    this.clock = clock;
    MessageKind.SAMPLES.begin(ping);
  }

  boolean isUp(String address) {
    return !outages.containsKey(address);
  }

  void failed(String address, String reason) {
    if (outages.putIfAbsent(address, new Outage(address)) == null) {
      LOG.warn("Aggregator {} is unreachable ({}); any other takes its share", address, reason);
    }
  }

  void answered(String address) {
    if (outages.remove(address) != null) {
      LOG.info("Aggregator {} is back", address);
    }
  }

  void retain(List<String> addresses) {
    outages.keySet().retainAll(addresses);
  }

  List<String> unreachable() {
    return List.copyOf(outages.keySet());
  }

  @Override
  public int doWork() {
    int sent = 0;
    long now = clock.millis();
    for (Outage outage : outages.values()) {
      if (!outage.pinging && Math.abs(now - outage.pingedMillis) >= PING_EVERY_MILLIS) {
        outage.pinging = true;
        outage.pingedMillis = now;
        transport.call(outage.address, ping.array(), ping.size(), PING_TIMEOUT_MILLIS, outage);
        sent++;
      }
    }
    return sent;
  }

  private final class Outage implements Reply {
    final String address;
    volatile boolean pinging;
    long pingedMillis;

    Outage(String address) {
      this.address = address;
    }

    @Override
    public void succeeded(byte[] answer) {
      if (Receipt.refusal(answer) == null) {
        answered(address);
      }
      pinging = false;
    }

    @Override
    public void failed(String reason) {
      pinging = false;
    }
  }
}
