package dev.weir.common.ring;

import dev.weir.common.ring.internal.Placement;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The aggregators, in order. Ownership depends on their number alone, never on their addresses. */
public final class Ring {
  public static final int MAX_SIZE = 4096;

  private final List<String> addresses;
  private final Placement placement;
  private final char[] owners;

  public Ring(List<String> addresses) {
    this(addresses, Set.of());
  }

  /** A ring in which the slots of the members with these indexes belong to the others. */
  public Ring(List<String> addresses, Set<Integer> absent) {
    if (addresses.isEmpty() || addresses.size() > MAX_SIZE) {
      throw new IllegalArgumentException("a ring has 1 to " + MAX_SIZE + " aggregators");
    }
    this.addresses = List.copyOf(addresses);
    this.placement = new Placement(addresses.size(), absent);
    this.owners = placement.owners();
  }

  public Placement placement() {
    return placement;
  }

  public int size() {
    return addresses.size();
  }

  public int owner(int slot) {
    return owners[slot];
  }

  public String address(int index) {
    return addresses.get(index);
  }

  public List<String> addresses() {
    return addresses;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ring ring
        && addresses.equals(ring.addresses)
        && placement.equals(ring.placement);
  }

  @Override
  public int hashCode() {
    return addresses.hashCode();
  }

  @Override
  public String toString() {
    return addresses.toString();
  }
}
