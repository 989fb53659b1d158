package dev.weir.aggregator.state;

import dev.weir.aggregator.state.internal.Tenure;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.internal.Placement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The ring as this aggregator knows it, and where its slots stand. A slot is <i>wanted</i> if the
 * ring gives it to this aggregator, <i>active</i> if it is being counted and written here, and
 * <i>missing</i> if it is wanted but its state is not here.
 */
public final class Ownership {
  private static final long FORMER_MEMBERS_MILLIS = 600_000;

  private List<String> ring = List.of();
  private Set<Integer> absent = Set.of();
  private Placement placement = Placement.whole(0);
  private int index = -1;
  private String address = "";
  private long ringChangedMillis;
  // Aggregators that a shorter ring left out. They may still hold slots.
  private final Set<String> formerMembers = new TreeSet<>();
  private SlotSet active = SlotSet.NONE;
  private SlotSet missing = SlotSet.NONE;
  private long missingSinceMillis;
  private final List<Departure> departures = new ArrayList<>();
  private Tenure tenure = Tenure.unknown(false);

  /** Empty until the first ring is logged. */
  public List<String> ring() {
    return ring;
  }

  public int index() {
    return index;
  }

  /** This aggregator's address in the last ring that listed it. */
  public String address() {
    return address;
  }

  /** Every other aggregator that is, or lately was, on the ring. */
  public Set<String> peers() {
    Set<String> peers = new TreeSet<>(formerMembers);
    peers.addAll(ring);
    peers.remove(address);
    return peers;
  }

  /** Who should have which slots, given the ring and who is absent from it. */
  public Placement placement() {
    return placement;
  }

  public SlotSet wanted() {
    return placement.slotsOf(index);
  }

  public SlotSet active() {
    return active;
  }

  /** The active slots and the frozen ones. */
  public SlotSet held() {
    SlotSet held = active;
    for (Departure departure : departures) {
      held = held.or(departure.slots());
    }
    return held;
  }

  public SlotSet missing() {
    return missing;
  }

  public long missingSinceMillis() {
    return missingSinceMillis;
  }

  public List<Departure> departures() {
    return List.copyOf(departures);
  }

  public Tenure tenure() {
    return tenure;
  }

  /** The tenure is saved apart from the rest, since the first format has none. */
  void tenure(Tenure next) {
    tenure = next;
  }

  void setRing(List<String> addresses, int ownIndex, long nowMillis) {
    formerMembers.addAll(ring.subList(Math.min(addresses.size(), ring.size()), ring.size()));
    formerMembers.removeAll(Set.copyOf(addresses));
    ring = List.copyOf(addresses);
    index = ownIndex;
    if (index < ring.size()) {
      address = ring.get(index);
    }
    ringChangedMillis = nowMillis;
    place(absent);
    updateMissing(nowMillis);
  }

  /** Says who is absent, which is saved with the roster. {@link #updateMissing} is then due. */
  void place(Set<Integer> nowAbsent) {
    absent = nowAbsent;
    placement = new Placement(ring.size(), absent);
  }

  void forgetFormerMembers(long nowMillis) {
    if (missing.isEmpty() && nowMillis - ringChangedMillis > FORMER_MEMBERS_MILLIS) {
      formerMembers.clear();
    }
  }

  void activate(SlotSet slots, long nowMillis) {
    active = active.or(slots);
    tenure = slots.isEmpty() ? tenure : tenure.holdingAt(nowMillis);
    updateMissing(nowMillis);
  }

  void deactivate(SlotSet slots, long nowMillis) {
    active = active.minus(slots);
    updateMissing(nowMillis);
  }

  void freeze(Departure departure) {
    active = active.minus(departure.slots());
    departures.add(departure);
  }

  /** Ends a departure, whose slots are then neither active nor frozen. */
  @Nullable Departure settle(long id, long nowMillis) {
    Departure found = departures.stream().filter(each -> each.id() == id).findAny().orElse(null);
    departures.remove(found);
    updateMissing(nowMillis);
    return found;
  }

  /** Holds nothing any more. The next ring that is logged says what is missing. */
  void abandon() {
    departures.clear();
    active = SlotSet.NONE;
    missing = SlotSet.NONE;
  }

  void write(ByteWriter out) {
    Codec.writeStrings(ring, out);
    out.putInt(index);
    out.putString(address);
    out.putLong(ringChangedMillis);
    Codec.writeStrings(formerMembers, out);
    active.write(out);
    missing.write(out);
    out.putLong(missingSinceMillis);
    Codec.writeList(departures, Departure::write, out);
  }

  void read(ByteReader in) {
    ring = List.copyOf(Codec.readStrings(in));
    place(absent);
    index = in.getInt();
    address = in.getString();
    ringChangedMillis = in.getLong();
    formerMembers.addAll(Codec.readStrings(in));
    active = SlotSet.read(in);
    missing = SlotSet.read(in);
    missingSinceMillis = in.getLong();
    departures.addAll(Codec.readList(in, Departure::read));
    tenure = Tenure.unknown(!held().isEmpty());
  }

  void updateMissing(long nowMillis) {
    if (missing.isEmpty()) {
      missingSinceMillis = nowMillis;
    }
    missing = wanted().minus(held());
  }
}
