package dev.weir.common.ring;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable set of slots. */
public final class SlotSet {
  private static final int WORDS = Slots.COUNT / Long.SIZE;

  public static final SlotSet NONE = where(slot -> false);
  public static final SlotSet ALL = where(slot -> true);

  private static final LoadingCache<Integer, SlotSet[]> BY_RING_SIZE =
      CacheBuilder.newBuilder().maximumSize(64).build(CacheLoader.from(SlotSet::divide));

  private final long[] words;
  private final int size;
  private final int hash;

  private SlotSet(long[] words) {
    this.words = words;
    int count = 0;
    for (long word : words) {
      count += Long.bitCount(word);
    }
    this.size = count;
    this.hash = Arrays.hashCode(words);
  }

  public static SlotSet where(IntPredicate member) {
    long[] words = new long[WORDS];
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      if (member.test(slot)) {
        words[slot >>> 6] |= 1L << slot;
      }
    }
    return new SlotSet(words);
  }

  /** The slots of one aggregator; none for an index outside the ring. */
  public static SlotSet ownedBy(int index, int ringSize) {
    return index < 0 || index >= ringSize ? NONE : BY_RING_SIZE.getUnchecked(ringSize)[index];
  }

  public static SlotSet read(ByteReader in) {
    long[] words = new long[WORDS];
    for (int i = 0; i < WORDS; i++) {
      words[i] = in.getLong();
    }
    return new SlotSet(words);
  }

  public void write(ByteWriter out) {
    for (long word : words) {
      out.putLong(word);
    }
  }

  public boolean contains(int slot) {
    return (words[slot >>> 6] & (1L << slot)) != 0;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** The slots in rising order. */
  public IntStream stream() {
    return IntStream.range(0, Slots.COUNT).filter(this::contains);
  }

  public boolean containsAll(SlotSet other) {
    return overlap(other) == other.size;
  }

  public boolean intersects(SlotSet other) {
    return overlap(other) > 0;
  }

  // These three return an operand where they can, so that the usual cases allocate nothing.

  public SlotSet and(SlotSet other) {
    int common = overlap(other);
    if (common == size || common == other.size) {
      return common == size ? this : other;
    }
    return common == 0 ? NONE : join(other, (a, b) -> a & b);
  }

  public SlotSet or(SlotSet other) {
    int common = overlap(other);
    if (common == size || common == other.size) {
      return common == other.size ? this : other;
    }
    return join(other, (a, b) -> a | b);
  }

  public SlotSet minus(SlotSet other) {
    int common = overlap(other);
    if (common == 0 || common == size) {
      return common == 0 ? this : NONE;
    }
    return join(other, (a, b) -> a & ~b);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SlotSet set && hash == set.hash && Arrays.equals(words, set.words);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return size + " slots";
  }

  private int overlap(SlotSet other) {
    if (words == other.words || isEmpty() || other.size == Slots.COUNT) {
      return size;
    } else if (other.isEmpty() || size == Slots.COUNT) {
      return other.size;
    }
    int common = 0;
    for (int i = 0; i < WORDS; i++) {
      common += Long.bitCount(words[i] & other.words[i]);
    }
    return common;
  }

  private SlotSet join(SlotSet other, LongBinaryOperator operator) {
    long[] joined = new long[WORDS];
    for (int i = 0; i < WORDS; i++) {
      joined[i] = operator.applyAsLong(words[i], other.words[i]);
    }
    return new SlotSet(joined);
  }

  private static SlotSet[] divide(int ringSize) {
    long[][] shares = new long[ringSize][WORDS];
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      shares[Slots.owner(slot, ringSize)][slot >>> 6] |= 1L << slot;
    }
    return Arrays.stream(shares).map(SlotSet::new).toArray(SlotSet[]::new);
  }
}
