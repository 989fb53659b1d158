package dev.weir.aggregator.engine.limit;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Samples on their way to overflow series. Those have owners like any output, so the samples leave
 * as a request, just as a router's do. They belong to no slot, and no handover takes them along.
 */
public final class Outbox {
  // The outbox is emptied after every few megabytes of input, so only a huge frame can fill it.
  private static final long MAX_BYTES = 32 << 20;
  private static final long CROWDED_BYTES = 2 << 20;
  private static final int RELAY_BYTES = 200;

  // In the order of their first samples, which makes the request the same in a replay.
  private final Map<Long, Relay> relays = new LinkedHashMap<>();
  private @Nullable Relay last;
  private long otherBytes;
  private long maxBytes = MAX_BYTES;

  public void limit(long bytes) {
    maxBytes = Math.max(2 * CROWDED_BYTES, Math.min(MAX_BYTES, bytes));
  }

  public boolean isEmpty() {
    return relays.isEmpty();
  }

  /** Whether it should be emptied before more is folded. */
  public boolean isCrowded() {
    return bytes() >= CROWDED_BYTES;
  }

  /** The relay with this address, or null if the outbox is full. See {@link Relay#address}. */
  public @Nullable Relay relay(ByteWriter address) {
    if (bytes() >= maxBytes) {
      return null;
    }
    if (last != null && has(last, address)) {
      return last;
    }
    otherBytes += last == null ? 0 : last.bytes();
    long key = Hashes.of(address.array(), 0, address.size());
    Relay relay = relays.get(key);
    while (relay != null && !has(relay, address)) {
      relay = relays.get(++key);
    }
    if (relay == null) {
      relay = new Relay(address.toArray());
      add(key, relay);
    }
    otherBytes -= relay.bytes();
    last = relay;
    return relay;
  }

  /** Moves everything into a request that has begun. */
  public void emptyInto(RequestWriter request) {
    HistogramPoint scratch = new HistogramPoint();
    relays.values().forEach(relay -> relay.writeTo(request, scratch));
    clear();
  }

  public void clear() {
    relays.clear();
    last = null;
    otherBytes = 0;
  }

  public void save(ByteWriter out) {
    out.putVarint(relays.size());
    relays.forEach(
        (key, relay) -> {
          out.putLong(key);
          relay.save(out);
        });
  }

  public void load(ByteReader in) {
    clear();
    for (int left = in.getLength(); left > 0; left--) {
      add(in.getLong(), Relay.load(in));
    }
  }

  private long bytes() {
    return otherBytes + (last == null ? 0 : last.bytes());
  }

  private void add(long key, Relay relay) {
    relays.put(key, relay);
    otherBytes += RELAY_BYTES + relay.bytes();
  }

  private static boolean has(Relay relay, ByteWriter address) {
    return Arrays.equals(
        relay.address, 0, relay.address.length, address.array(), 0, address.size());
  }
}
