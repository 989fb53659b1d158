package dev.weir.router.scrape;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.discovery.Target;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xerial.snappy.Snappy;

/**
 * Remembers which series each target last had, so that those that go can be marked stale. It keeps
 * a compressed page that had them, which is far smaller than their labels would be.
 */
final class LastPages {
  private static final Logger LOG = LoggerFactory.getLogger(LastPages.class);

  /** A page, with the settings that it was read by and its {@link SeriesSet#digest}. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never written.
  record Kept(byte[] packed, boolean openMetrics, Target target, long digest) {
    void unpack(ByteWriter text) {
      try {
        text.clear();
        text.reserve(Snappy.uncompressedLength(packed));
        Snappy.uncompress(packed, 0, packed.length, text.array(), 0);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private final Map<String, Kept> byKey = new HashMap<>();
  private final AtomicLong roomBytes;
  private boolean warned;

  /** The room may be shared with other threads. */
  LastPages(AtomicLong roomBytes) {
    this.roomBytes = roomBytes;
  }

  boolean has(String key, long digest) {
    Kept kept = byKey.get(key);
    return (kept == null ? 0 : kept.digest()) == digest;
  }

  @Nullable Kept take(String key) {
    Kept kept = byKey.remove(key);
    roomBytes.addAndGet(kept == null ? 0 : kept.packed().length);
    return kept;
  }

  /** The target's last page must have been taken. */
  void keep(Target target, ByteWriter text, boolean openMetrics, long digest) {
    byte[] packed;
    try {
      packed = Snappy.rawCompress(text.array(), text.size());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (roomBytes.addAndGet(-packed.length) >= 0) {
      byKey.put(target.key(), new Kept(packed, openMetrics, target, digest));
      return;
    }
    roomBytes.addAndGet(packed.length);
    if (!warned) {
      warned = true;
      LOG.warn(
          "The heap is too small to keep the series of {}, which get no stale markers", target);
    }
  }
}
