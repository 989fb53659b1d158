package dev.weir.aggregator.lease.internal;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * What an aggregator has logged about leases: its own terms, and those that it grants.
 *
 * @param members by index
 * @param fenceMillis the newest last renewal of any member whose state was given up. Slots that
 *     begin anew leave all that came before to that member
 * @param unleased the indexes of those that were found to need no vote from here, and have not
 *     asked for one since. What others still report of their leases is out of date
 * @param voterAddresses by index, including those of a former ring that still have a vote
 */
public record Roster(
    Terms own,
    Map<Integer, Member> members,
    long fenceMillis,
    Set<Integer> unleased,
    List<String> voterAddresses) {
  public static final Roster EMPTY = new Roster(Terms.NONE, Map.of(), 0, Set.of(), List.of());

  /**
   * A peer.
   *
   * @param absent whether its lease is revoked here, so that its slots belong to the others
   */
  public record Member(Terms terms, boolean absent) {}

  public Roster {
    members = ImmutableSortedMap.copyOf(members);
    unleased = ImmutableSortedSet.copyOf(unleased);
    voterAddresses = List.copyOf(voterAddresses);
  }

  public static Roster read(ByteReader in) {
    Terms own = Terms.read(in);
    Map<Integer, Member> members = readMembers(in);
    long fenceMillis = in.getLong();
    Set<Integer> unleased = new TreeSet<>();
    for (int left = in.getLength(); left > 0; left--) {
      unleased.add(in.getInt());
    }
    List<String> voterAddresses = new ArrayList<>();
    for (int left = in.getLength(); left > 0; left--) {
      voterAddresses.add(in.getString());
    }
    return new Roster(own, members, fenceMillis, unleased, voterAddresses);
  }

  public void write(ByteWriter out) {
    own.write(out);
    writeMembers(members, out);
    out.putLong(fenceMillis);
    out.putVarint(unleased.size());
    unleased.forEach(out::putInt);
    out.putVarint(voterAddresses.size());
    voterAddresses.forEach(out::putString);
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
    return millis > fenceMillis ? new Roster(own, members, millis, unleased, voterAddresses) : this;
  }

  public Roster without(int index) {
    Map<Integer, Member> others = new TreeMap<>(members);
    others.remove(index);
    return new Roster(
        own, others, fenceMillis, Sets.union(unleased, Set.of(index)), voterAddresses);
  }

  Roster with(int index, Member member) {
    Map<Integer, Member> all = new TreeMap<>(members);
    all.put(index, member);
    return new Roster(
        own, all, fenceMillis, Sets.difference(unleased, Set.of(index)), voterAddresses);
  }

  Roster with(Terms newOwn) {
    return new Roster(newOwn, members, fenceMillis, unleased, voterAddresses);
  }

  /** Takes the voters' addresses from the ring, and keeps those of voters that it has left out. */
  Roster withVotersOf(List<String> ring) {
    List<String> addresses = new ArrayList<>(ring);
    for (int index = ring.size(); index < Math.min(own.voters(), voterAddresses.size()); index++) {
      addresses.add(voterAddresses.get(index));
    }
    return new Roster(own, members, fenceMillis, unleased, addresses);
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
