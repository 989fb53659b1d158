package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.internal.Placement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Which of the spool's frames wait for which owner, under the current ring. */
public final class SpoolIndex {
  private static final int MAX_REMEMBERED_SPLITS = 1024;

  /** A frame in the spool, and those of its slots that have yet to be counted. */
  public record Entry(long position, long sentMillis, SlotSet slots) {
    Entry with(SlotSet others) {
      return new Entry(position, sentMillis, others);
    }
  }

  // Each in the order of the spool, and none empty.
  private final Map<Integer, ArrayDeque<Entry>> byOwner = new TreeMap<>();
  // Also makes equal sets one object: a set takes 8 KiB, and an entry should not.
  private final Map<SlotSet, Map<Integer, SlotSet>> splits = new HashMap<>();
  private Placement placement = Placement.whole(1);
  private int size;

  /** The indexes of the owners that something waits for. */
  public List<Integer> owners() {
    return List.copyOf(byOwner.keySet());
  }

  public Collection<Entry> entriesFor(int owner) {
    Collection<Entry> entries = byOwner.get(owner);
    return entries == null ? List.of() : Collections.unmodifiableCollection(entries);
  }

  public int size() {
    return size;
  }

  /** The position of the oldest frame that is still needed, or {@link Long#MAX_VALUE}. */
  long oldestPosition() {
    long oldest = Long.MAX_VALUE;
    for (ArrayDeque<Entry> entries : byOwner.values()) {
      oldest = Math.min(oldest, entries.getFirst().position());
    }
    return oldest;
  }

  /** Its position must be no lower than that of any entry for the same owners. */
  void add(Entry entry) {
    if (splits.size() > MAX_REMEMBERED_SPLITS) {
      splits.clear();
    }
    splits
        .computeIfAbsent(entry.slots(), this::split)
        .forEach(
            (owner, slots) -> {
              byOwner.computeIfAbsent(owner, unused -> new ArrayDeque<>()).add(entry.with(slots));
              size++;
            });
  }

  /** Adds entries for owners that have none. */
  void addAll(Collection<Entry> entries) {
    // Parts of one frame that now have the same owner become one entry again.
    Map<Long, Entry> byPosition = new TreeMap<>();
    for (Entry entry : entries) {
      byPosition.merge(entry.position(), entry, (a, b) -> a.with(a.slots().or(b.slots())));
    }
    byPosition.values().forEach(this::add);
  }

  /** Removes an owner's entries and returns them in the order in which routers sent them. */
  List<Entry> take(int owner) {
    List<Entry> entries = new ArrayList<>(entriesFor(owner));
    byOwner.remove(owner);
    size -= entries.size();
    entries.sort(Comparator.comparingLong(Entry::sentMillis));
    return entries;
  }

  /** Under another ring this does nothing: the frames go again, and count once all the same. */
  void delivered(int deliveryRingSize, int owner, Set<Long> positions) {
    ArrayDeque<Entry> entries = byOwner.get(owner);
    if (entries == null || deliveryRingSize != placement.ringSize()) {
      return;
    }
    while (!entries.isEmpty() && positions.contains(entries.getFirst().position())) {
      entries.removeFirst();
      size--;
    }
    if (entries.isEmpty()) {
      byOwner.remove(owner);
    }
  }

  /** These slots of these frames are done, whoever their owners are now. */
  void passedOn(SlotSet slots, Set<Long> positions) {
    // Equal sets must stay one object.
    Map<SlotSet, SlotSet> rests = new HashMap<>();
    for (ArrayDeque<Entry> entries : byOwner.values()) {
      for (int left = entries.size(); left > 0; left--) {
        Entry entry = entries.removeFirst();
        SlotSet rest =
            positions.contains(entry.position())
                ? rests.computeIfAbsent(entry.slots(), all -> all.minus(slots))
                : entry.slots();
        if (rest.isEmpty()) {
          size--;
        } else {
          entries.add(entry.with(rest));
        }
      }
    }
    byOwner.values().removeIf(Collection::isEmpty);
  }

  void forgetBefore(long position) {
    byOwner.values().forEach(entries -> entries.removeIf(entry -> entry.position() < position));
    byOwner.values().removeIf(Collection::isEmpty);
    size = byOwner.values().stream().mapToInt(Collection::size).sum();
  }

  void place(Placement next) {
    if (!next.equals(placement)) {
      List<Entry> entries = all();
      byOwner.clear();
      splits.clear();
      size = 0;
      placement = next;
      addAll(entries);
    }
  }

  void write(ByteWriter out) {
    List<Entry> entries = all();
    Map<SlotSet, Integer> sets = new LinkedHashMap<>();
    entries.forEach(entry -> sets.putIfAbsent(entry.slots(), sets.size()));
    out.putInt(placement.ringSize());
    Codec.writeList(sets.keySet(), SlotSet::write, out);
    out.putVarint(entries.size());
    for (Entry entry : entries) {
      out.putLong(entry.position());
      out.putLong(entry.sentMillis());
      out.putVarint(sets.getOrDefault(entry.slots(), 0));
    }
  }

  void read(ByteReader in) {
    placement = Placement.whole(in.getInt());
    List<SlotSet> sets = Codec.readList(in, SlotSet::read);
    // They may have been dealt out with some members absent, and so be in another order.
    List<Entry> entries = new ArrayList<>();
    for (int left = in.getLength(); left > 0; left--) {
      entries.add(new Entry(in.getLong(), in.getLong(), sets.get((int) in.getVarint())));
    }
    addAll(entries);
  }

  private List<Entry> all() {
    return byOwner.values().stream().flatMap(Collection::stream).toList();
  }

  private Map<Integer, SlotSet> split(SlotSet slots) {
    Map<Integer, SlotSet> parts = new TreeMap<>();
    for (int owner = 0; owner < placement.ringSize(); owner++) {
      SlotSet part = placement.slotsOf(owner).and(slots);
      if (!part.isEmpty()) {
        parts.put(owner, part);
      }
    }
    return parts;
  }
}
