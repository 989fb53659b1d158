package dev.weir.aggregator.write.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import java.util.List;

/**
 * Tells which series may share a request. Mimir and Cortex keep or discard a whole request by the
 * cluster and replica of its first series, so a passed replica travels only with its own kind.
 */
final class ReplicaGroups {
  /** The group of every series without a replica label. */
  static final long NONE = 0;

  private static final byte[] CLUSTER = "cluster".getBytes(UTF_8);

  private final byte[][] replicaLabels;
  private final long nameBits;

  ReplicaGroups(List<String> replicaLabels) {
    this.replicaLabels =
        replicaLabels.stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    long bits = 0;
    for (byte[] name : this.replicaLabels) {
      bits |= V1.nameBit(name, 0, name.length);
    }
    nameBits = bits;
  }

  /** Takes labels in Weir's own encoding, and what {@link V1#putLabels} returned for them. */
  long of(byte[] labels, int offset, int length, long names) {
    if ((names & nameBits) == 0) {
      return NONE;
    }
    long group = 0;
    boolean replicated = false;
    for (int at = offset; at < offset + length; ) {
      int nameEnd = at + 2 + Bytes.getU16(labels, at);
      int end = nameEnd + 2 + Bytes.getU16(labels, nameEnd);
      boolean replica = false;
      for (byte[] name : replicaLabels) {
        replica |= is(name, labels, at + 2, nameEnd);
      }
      if (replica || is(CLUSTER, labels, at + 2, nameEnd)) {
        group = Hashes.combine(group, Hashes.of(labels, at, end - at));
      }
      replicated |= replica;
      at = end;
    }
    return replicated ? group | 1 : NONE;
  }

  private static boolean is(byte[] name, byte[] labels, int from, int to) {
    return name.length == to - from && Arrays.equals(name, 0, name.length, labels, from, to);
  }
}
