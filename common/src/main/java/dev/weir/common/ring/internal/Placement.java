package dev.weir.common.ring.internal;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.ImmutableSortedSet;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.hash.Hashes;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * The owners of the slots in a ring of which some members are absent. An absent member's slots are
 * spread over the others by rendezvous hashing, and no other slot moves.
 *
 * <p>Each slot thus ranks the members in a fixed order, and goes to the first that is present.
 * Nobody counts itself absent, so a hint only ever moves up that order, and cannot go in circles
 * between members that disagree.
 *
 * @param absent indexes; those beyond the ring are left out. If a shrink leaves only absent
 *     members, each keeps its own slots, since what waits for a slot must have an owner
 */
public record Placement(int ringSize, Set<Integer> absent) {
  private static final LoadingCache<Placement, Shares> SHARES =
      CacheBuilder.newBuilder().maximumSize(128).build(CacheLoader.from(Shares::new));

  public Placement {
    absent = ImmutableSortedSet.copyOf(absent).headSet(ringSize);
    absent = absent.size() < ringSize ? absent : Set.of();
  }

  /** A ring with everyone present. */
  public static Placement whole(int ringSize) {
    return new Placement(ringSize, Set.of());
  }

  /** None for a member that is absent or beyond the ring. */
  public SlotSet slotsOf(int index) {
    return absent.isEmpty() || index < 0 || index >= ringSize
        ? SlotSet.ownedBy(index, ringSize)
        : SHARES.getUnchecked(this).of(index);
  }

  /** The index of each slot's owner. */
  public char[] owners() {
    return SHARES.getUnchecked(this).owners.clone();
  }

  /** How many members are not absent. */
  public int present() {
    return ringSize - absent.size();
  }

  /** A member's place among those that are present. */
  public int rankOf(int index) {
    return index - (int) absent.stream().filter(other -> other < index).count();
  }

  public void write(ByteWriter out) {
    out.putU16(ringSize);
    out.putU16(absent.size());
    absent.forEach(out::putU16);
  }

  public static Placement read(ByteReader in) {
    int ringSize = in.getU16();
    Set<Integer> absent = new HashSet<>();
    for (int left = in.getU16(); left > 0; left--) {
      absent.add(in.getU16());
    }
    if (ringSize > Ring.MAX_SIZE || absent.size() >= ringSize) {
      throw new MalformedException(absent.size() + " absent from a ring of " + ringSize);
    }
    return new Placement(ringSize, absent);
  }

  /** The owner of every slot, and the sets of slots that have been asked for. */
  private static final class Shares {
    final char[] owners = new char[Slots.COUNT];
    final Map<Integer, SlotSet> sets = new ConcurrentHashMap<>();

    Shares(Placement placement) {
      int[] present =
          IntStream.range(0, placement.ringSize)
              .filter(i -> !placement.absent.contains(i))
              .toArray();
      for (int slot = 0; slot < Slots.COUNT; slot++) {
        int owner = Slots.owner(slot, placement.ringSize);
        owners[slot] = (char) (placement.absent.contains(owner) ? taker(slot, present) : owner);
      }
    }

    SlotSet of(int index) {
      return sets.computeIfAbsent(index, owner -> SlotSet.where(slot -> owners[slot] == owner));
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
}
