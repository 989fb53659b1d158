package dev.weir.router.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import dev.weir.common.memory.internal.Heap;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.protobuf.Span;
import dev.weir.router.route.Metric;

/** Remembers the translations of the names met lately. */
final class MetricNames {
  private static final int MAX_NAMES = Heap.scaled(16_384);
  private static final int MAX_KEY_BYTES = Heap.scaled(2 << 20);
  // Longer than any limit on names allows.
  private static final int LONGEST_BYTES = 32 << 10;

  private static final class Translation extends Cached {
    byte[] name = Bytes.EMPTY;
    byte[] unit = Bytes.EMPTY;
    long hash;
  }

  private final ByteCache<Translation> known =
      new ByteCache<>(MAX_NAMES, MAX_KEY_BYTES, Translation::new);
  private final ByteWriter key = new ByteWriter();

  /** Sets a metric's name and unit, and returns a hash of them as they were sent. */
  long translate(byte[] request, Span name, Span unit, PrometheusNames.Ending ending, Metric into) {
    if (name.length > LONGEST_BYTES) {
      into.name.put(request, name.offset, LONGEST_BYTES);
      return 0;
    }
    if (known.isFull()) {
      known.clear();
    }
    int unitLength = Math.min(unit.length, LONGEST_BYTES);
    key.clear();
    key.putSized(request, name.offset, name.length);
    key.put(request, unit.offset, unitLength);
    Translation translation = known.find(ending.ordinal(), key);
    if (translation == null) {
      String sentUnit = new String(request, unit.offset, unitLength, UTF_8);
      String sentName = new String(request, name.offset, name.length, UTF_8);
      translation = known.add();
      translation.name = PrometheusNames.name(sentName, sentUnit, ending).getBytes(UTF_8);
      translation.unit = PrometheusNames.unit(sentUnit).getBytes(UTF_8);
      translation.hash = Hashes.of(key.array(), 0, key.size());
    }
    into.name.put(translation.name);
    into.unit.put(translation.unit);
    return translation.hash;
  }
}
