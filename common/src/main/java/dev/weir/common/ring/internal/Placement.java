package dev.weir.common.ring.internal;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.ImmutableSortedSet;
import dev.weir.common.hash.Hashes;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The owners of the slots in a ring of which some members are absent. An absent member's slots are
 * spread over the others by rendezvous hashing, and no other slot moves.
 *
 * <p>Each slot thus ranks the members in a fixed order, and goes to the first that is present.
 * Nobody counts itself absent, so a hint only ever moves up that order, and cannot go in circles
 * between members that disagree.
 *
 * @param absent indexes; those beyond the ring are left out
 */
public record Placement(int ringSize, Set<Integer> absent) {
  private static final int MAX_CACHED_SETS = 1024;
  private static final LoadingCache<Placement, SlotSet[]> SHARES =
      CacheBuilder.newBuilder()
          // One segment, or a large ring would not fit in any.
          .concurrencyLevel(1)
          .maximumWeight(MAX_CACHED_SETS)
          .<Placement, SlotSet[]>weigher((key, sets) -> Math.min(sets.length, MAX_CACHED_SETS / 2))
          .build(CacheLoader.from(Placement::divide));

  public Placement {
    absent = ImmutableSortedSet.copyOf(absent).headSet(ringSize);
  }

  /** A ring with everyone present. */
  public static Placement whole(int ringSize) {
    return new Placement(ringSize, Set.of());
  }

  /** None for a member that is absent or beyond the ring. */
  public SlotSet slotsOf(int index) {
    return absent.isEmpty() || index < 0 || index >= ringSize
        ? SlotSet.ownedBy(index, ringSize)
        : SHARES.getUnchecked(this)[index];
  }

  /** How many members are not absent. */
  public int present() {
    return ringSize - absent.size();
  }

  /** A member's place among those that are present. */
  public int rankOf(int index) {
    return index - (int) absent.stream().filter(other -> other < index).count();
  }

  private SlotSet[] divide() {
    int[] present = IntStream.range(0, ringSize).filter(i -> !absent.contains(i)).toArray();
    int[] owners = new int[Slots.COUNT];
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      int owner = Slots.owner(slot, ringSize);
      owners[slot] = absent.contains(owner) ? taker(slot, present) : owner;
    }
    return IntStream.range(0, ringSize)
        .mapToObj(index -> SlotSet.where(slot -> owners[slot] == index))
        .toArray(SlotSet[]::new);
  }

  private static int taker(int slot, int[] candidates) {
    int best = -1;
    long bestScore = Long.MIN_VALUE;
    for (int candidate : candidates) {
      long score = Hashes.mix((long) (candidate + 1) << Integer.SIZE | slot);
      if (score >= bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }
}
