package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntIntHashMap;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.hash.Hashes;
import java.util.concurrent.ThreadLocalRandom;

/** One epoch of a {@link Dictionary}. It only grows, so a handle always means the same bytes. */
final class KeptDefinitions {
  private static final int INDEX_BYTES = 24;
  private static final int NONE = -1;

  final long epoch = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);

  private final ByteWriter text = new ByteWriter();
  private final IntArrayList ends = new IntArrayList();
  // So that all routers share one copy. Of two with one hash, the later is found.
  private final IntIntHashMap byHash = new IntIntHashMap();

  /** Returns the handle. */
  int keep(byte[] bytes, int offset, int length) {
    int hash = (int) Hashes.of(bytes, offset, length);
    int handle = byHash.getOrDefault(hash, NONE);
    if (handle == NONE
        || length(handle) != length
        || !Bytes.equal(text.array(), start(handle), bytes, offset, length)) {
      handle = ends.size();
      text.put(bytes, offset, length);
      ends.add(text.size());
      byHash.put(hash, handle);
    }
    return handle;
  }

  void write(long handle, ByteWriter out) {
    if (handle < 0 || handle >= ends.size()) {
      throw new MalformedException("handle " + handle + " was never given");
    }
    out.put(text.array(), start((int) handle), length((int) handle));
  }

  /** Its arrays may take up to twice as much. */
  long bytes() {
    return text.size() + (long) INDEX_BYTES * ends.size();
  }

  private int start(int handle) {
    return handle == 0 ? 0 : ends.get(handle - 1);
  }

  private int length(int handle) {
    return ends.get(handle) - start(handle);
  }
}
