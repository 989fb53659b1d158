package dev.weir.aggregator.lease.internal;

import java.util.List;

/**
 * Where an aggregator stands in takeover.
 *
 * @param leased whether it is bound by a lease, so that others could take over from it
 * @param fenced whether it is writing nothing for want of one
 * @param absent the indexes of the ring's members that it counts as absent
 * @param writesFor those of them of whose slots it writes some
 * @param takenSlots how many such slots it writes
 */
public record TakeoverStats(
    boolean leased,
    boolean fenced,
    boolean arbiterFailing,
    List<Integer> absent,
    List<Integer> writesFor,
    int takenSlots) {
  public static final TakeoverStats NONE =
      new TakeoverStats(false, false, false, List.of(), List.of(), 0);
}
