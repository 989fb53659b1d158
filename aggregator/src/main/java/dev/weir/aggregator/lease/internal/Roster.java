package dev.weir.aggregator.lease.internal;

import com.google.common.collect.ImmutableSortedMap;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What an aggregator has logged about leases: its own terms, and those that it grants.
 *
 * @param members by index
 * @param fenceMillis the newest last renewal of any member whose state was given up. Slots that
 *     begin anew leave all that came before to that member
 */
public record Roster(Terms own, Map<Integer, Member> members, long fenceMillis) {
  public static final Roster EMPTY = new Roster(Terms.NONE, Map.of(), 0);

  /**
   * A peer.
   *
   * @param absent whether its lease is revoked here, so that its slots belong to the others
   */
  public record Member(Terms terms, boolean absent) {}

  public Roster {
    members = ImmutableSortedMap.copyOf(members);
  }

  public static Roster read(ByteReader in) {
    return new Roster(Terms.read(in), readMembers(in), in.getLong());
  }

  public void write(ByteWriter out) {
    own.write(out);
    writeMembers(members, out);
    out.putLong(fenceMillis);
  }

  public Set<Integer> absent() {
    return members.keySet().stream().filter(this::isAbsent).collect(Collectors.toSet());
  }

  public boolean isAbsent(int index) {
    Member member = members.get(index);
    return member != null && member.absent();
  }

  /** Whether the member with this index is absent, or is known by another data directory. */
  public boolean disowns(int index, long id) {
    Member member = members.get(index);
    return member != null && (member.absent() || member.terms().id() != id);
  }

  public Roster fencedAt(long millis) {
    return millis > fenceMillis ? new Roster(own, members, millis) : this;
  }

  public Roster without(int index) {
    Map<Integer, Member> others = new TreeMap<>(members);
    others.remove(index);
    return new Roster(own, others, fenceMillis);
  }

  Roster with(int index, Member member) {
    Map<Integer, Member> all = new TreeMap<>(members);
    all.put(index, member);
    return new Roster(own, all, fenceMillis);
  }

  Roster with(Terms newOwn) {
    return new Roster(newOwn, members, fenceMillis);
  }

  static Map<Integer, Member> readMembers(ByteReader in) {
    Map<Integer, Member> members = new TreeMap<>();
    for (int left = in.getLength(); left > 0; left--) {
      members.put(in.getInt(), new Member(Terms.read(in), in.getBoolean()));
    }
    return members;
  }

  static void writeMembers(Map<Integer, Member> members, ByteWriter out) {
    out.putVarint(members.size());
    members.forEach(
        (index, member) -> {
          out.putInt(index);
          member.terms().write(out);
          out.putBoolean(member.absent());
        });
  }
}
