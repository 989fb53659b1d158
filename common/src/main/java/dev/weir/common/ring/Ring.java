package dev.weir.common.ring;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The aggregators, in order. Ownership depends on their number alone, never on their addresses. */
public final class Ring {
  public static final int MAX_SIZE = 4096;

  private final List<String> addresses;
  private final char[] owners = new char[Slots.COUNT];

  public Ring(List<String> addresses) {
    if (addresses.isEmpty() || addresses.size() > MAX_SIZE) {
      throw new IllegalArgumentException("a ring has 1 to " + MAX_SIZE + " aggregators");
    }
    this.addresses = List.copyOf(addresses);
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      owners[slot] = (char) Slots.owner(slot, addresses.size());
    }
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
    return other instanceof Ring ring && addresses.equals(ring.addresses);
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
