package dev.weir.common.usage;

import com.dynatrace.hash4j.distinctcount.UltraLogLog;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Counts distinct hashes. Up to 4,096 it keeps hash4j's 32-bit token of each, which is small and
 * all but exact; past that it is an UltraLogLog. For one thread at a time.
 */
public final class Distinct {
  // The standard error is 0.782 / sqrt(2^15) = 0.43%, so 2% is 4.6 of them.
  private static final int PRECISION = 15;
  private static final int DENSE_BYTES = 1 << PRECISION;
  private static final int MAX_TOKENS = DENSE_BYTES / Integer.BYTES / 2;
  private static final int FIRST_SLOTS = 4;
  private static final int OVERHEAD_BYTES = 48;
  private static final int[] NO_SLOTS = {};
  // For each value of a register, a bit for each count of leading zeros that would change it.
  private static final long[] CHANGES = changes();

  // Open addressing, at most half full. Tokens are stored inverted, since none has every bit set.
  private int[] slots = NO_SLOTS;
  private int size;
  private @Nullable UltraLogLog dense;
  private boolean empty = true;

  /** The hash must be well mixed. */
  public void add(long hash) {
    empty = false;
    if (dense != null) {
      dense.add(hash);
    } else {
      addToken(UltraLogLog.computeToken(hash));
    }
  }

  /**
   * Marks each hash in a range with 0 if adding it would change nothing, and with 1 if it might. No
   * branch waits for the sketch's memory, so the cache misses overlap. This alone may run while
   * another thread changes the sketch: a 0 then means that the hash was in it lately.
   */
  public void markChanges(long[] hashes, int from, int to, byte[] marks) {
    UltraLogLog sketch = dense;
    if (sketch == null || empty) {
      markNewTokens(hashes, from, to, marks);
      return;
    }
    byte[] registers = sketch.getState();
    for (int i = from; i < to; i++) {
      int register = registers[(int) (hashes[i] >>> (Long.SIZE - PRECISION))] & 0xff;
      marks[i] = (byte) (CHANGES[register] >>> leadingZeros(hashes[i]) & 1);
    }
  }

  public void addAll(Distinct other) {
    if (other.empty) {
      return;
    }
    empty = false;
    if (other.dense != null) {
      Unions.add(other.dense.getState(), densify().getState());
      return;
    }
    // Tokens come in the order of their slots, and would pile up in a smaller table.
    makeRoom(other.size);
    for (int stored : other.slots) {
      if (stored != 0) {
        addToken(~stored);
      }
    }
  }

  public long estimate() {
    return dense != null ? Math.round(dense.getDistinctCountEstimate()) : size;
  }

  public boolean isEmpty() {
    return empty;
  }

  /** Whether one more hash could make it allocate. */
  public boolean isFull() {
    return dense == null && 2 * size >= slots.length;
  }

  public int bytes() {
    return OVERHEAD_BYTES + (dense != null ? DENSE_BYTES : slots.length * Integer.BYTES);
  }

  /** Empties it, keeping the room that as many hashes again would need. */
  public void clear() {
    if (empty) {
      return;
    }
    if (dense != null && estimate() > MAX_TOKENS / 2) {
      dense.reset();
    } else {
      dense = null;
      Arrays.fill(slots, 0);
    }
    size = 0;
    empty = true;
  }

  public void write(ByteWriter out) {
    out.putBoolean(dense != null && !empty);
    if (dense != null && !empty) {
      out.put(dense.getState());
      return;
    }
    out.putVarint((long) size * Integer.BYTES);
    for (int i = 0; size > 0 && i < slots.length; i++) {
      if (slots[i] != 0) {
        out.putInt(~slots[i]);
      }
    }
  }

  public static Distinct read(ByteReader in) {
    Distinct read = new Distinct();
    if (in.getBoolean()) {
      int at = in.skip(DENSE_BYTES);
      read.dense = UltraLogLog.wrap(Arrays.copyOfRange(in.array(), at, at + DENSE_BYTES));
      read.empty = false;
      return read;
    }
    int length = in.getLength();
    int at = in.skip(length);
    read.makeRoom(length / Integer.BYTES);
    for (int i = 0; i + Integer.BYTES <= length; i += Integer.BYTES) {
      int token = Bytes.getInt(in.array(), at + i);
      if (token == -1) {
        throw new MalformedException("a sketch holds a token that no hash gives");
      }
      read.addToken(token);
      read.empty = false;
    }
    return read;
  }

  private void markNewTokens(long[] hashes, int from, int to, byte[] marks) {
    int[] table = slots;
    if (table.length == 0) {
      Arrays.fill(marks, from, to, (byte) 1);
      return;
    }
    int mask = table.length - 1;
    for (int i = from; i < to; i++) {
      int token = UltraLogLog.computeToken(hashes[i]);
      int slot = home(token, mask);
      // Most that are there lie in one of these two.
      marks[i] = (byte) (table[slot] == ~token || table[(slot + 1) & mask] == ~token ? 0 : 1);
    }
  }

  /** A token's low six bits are a count of leading zeros; the rest are evenly spread. */
  private static int home(int token, int mask) {
    return (token >>> 6) & mask;
  }

  /** Of the bits that follow those that choose the register. */
  private static int leadingZeros(long hash) {
    return Long.numberOfLeadingZeros(~(~hash << PRECISION));
  }

  /** Asks the library, by trying every case on the first register. */
  private static long[] changes() {
    long[] changes = new long[1 << Byte.SIZE];
    UltraLogLog trial = UltraLogLog.create(PRECISION);
    for (int register = 0; register < changes.length; register++) {
      for (int zeros = 0; zeros <= Long.SIZE - PRECISION; zeros++) {
        trial.getState()[0] = (byte) register;
        trial.add(-1L >>> PRECISION >>> zeros);
        changes[register] |= trial.getState()[0] == (byte) register ? 0 : 1L << zeros;
      }
    }
    return changes;
  }

  private void addToken(int token) {
    if (dense != null) {
      dense.addToken(token);
      return;
    }
    int mask = slots.length - 1;
    int slot = home(token, mask);
    for (; mask > 0 && slots[slot] != 0; slot = (slot + 1) & mask) {
      if (slots[slot] == ~token) {
        return;
      }
    }
    if (isFull()) {
      makeRoom(size + 1);
      addToken(token);
    } else {
      slots[slot] = ~token;
      size++;
    }
  }

  private void makeRoom(int tokens) {
    if (dense != null || 2 * tokens <= slots.length) {
      return;
    }
    if (tokens > MAX_TOKENS) {
      densify();
    } else {
      moveTo(new int[Math.max(FIRST_SLOTS, Integer.highestOneBit(4 * tokens - 1))]);
    }
  }

  private UltraLogLog densify() {
    UltraLogLog sketch = dense;
    if (sketch == null) {
      sketch = UltraLogLog.create(PRECISION);
      dense = sketch;
      moveTo(NO_SLOTS);
    }
    return sketch;
  }

  private void moveTo(int[] newSlots) {
    int[] old = slots;
    slots = newSlots;
    size = 0;
    for (int stored : old) {
      if (stored != 0) {
        addToken(~stored);
      }
    }
  }
}
