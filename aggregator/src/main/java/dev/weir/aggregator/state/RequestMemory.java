package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * For each recent request with deltas, the slots in which it has been counted. It is slots and not
 * a flag because a retry may be split by another ring.
 */
final class RequestMemory {
  // With three generations, a request is remembered for 10 to 15 minutes of uptime.
  private static final long GENERATION_MILLIS = 300_000;
  private static final int MAX_GENERATION_REQUESTS = 3_000_000;
  private static final int MIN_GENERATION_REQUESTS = 10_000;
  private static final Logger LOG = LoggerFactory.getLogger(RequestMemory.class);

  // Newest first.
  private final RequestTable[] generations = {
    new RequestTable(), new RequestTable(), new RequestTable()
  };
  private long newestAgeMillis;
  private long maxGenerationRequests = MAX_GENERATION_REQUESTS;

  /** From here on, a generation ends early rather than have the three outgrow this. */
  void limit(long bytes) {
    long fit = RequestTable.requestsWithin(bytes / generations.length);
    maxGenerationRequests =
        Math.max(MIN_GENERATION_REQUESTS, Math.min(MAX_GENERATION_REQUESTS, fit));
  }

  SlotSet counted(long requestId) {
    SlotSet counted = SlotSet.NONE;
    for (RequestTable generation : generations) {
      counted = counted.or(generation.get(requestId));
    }
    return counted;
  }

  /** Notes that the request is now counted in these slots, and returns those where it was not. */
  SlotSet claim(long requestId, SlotSet slots) {
    SlotSet counted = counted(requestId);
    generations[0].put(requestId, counted.or(slots));
    if (generations[0].size() >= maxGenerationRequests) {
      LOG.warn(
          "{} requests with deltas came within {} s, so one that is resent after twice that time may count again. Batch them, or give aggregators more memory",
          maxGenerationRequests,
          newestAgeMillis / 1000);
      rotate();
    }
    return slots.minus(counted);
  }

  void age(long uptimeMillis) {
    newestAgeMillis += uptimeMillis;
    if (newestAgeMillis >= GENERATION_MILLIS) {
      rotate();
    }
  }

  long size() {
    long size = 0;
    for (RequestTable generation : generations) {
      size += generation.size();
    }
    return size;
  }

  void clear() {
    for (int i = 0; i < generations.length; i++) {
      rotate();
    }
  }

  void write(SlotSet only, ByteWriter out) {
    out.putLong(newestAgeMillis);
    for (RequestTable generation : generations) {
      generation.write(only, out);
    }
  }

  void read(ByteReader in) {
    newestAgeMillis = in.getLong();
    for (RequestTable generation : generations) {
      RequestTable.read(in, generation::put);
    }
  }

  /** Adds what a peer wrote, as if it had just happened. */
  void merge(ByteReader in) {
    in.skip(Long.BYTES);
    for (int i = 0; i < generations.length; i++) {
      RequestTable.read(in, this::claim);
    }
  }

  private void rotate() {
    System.arraycopy(generations, 0, generations, 1, generations.length - 1);
    generations[0] = new RequestTable();
    newestAgeMillis = 0;
  }
}
