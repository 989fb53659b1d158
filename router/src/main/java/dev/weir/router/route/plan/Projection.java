package dev.weir.router.route.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.hash.Hashes;
import dev.weir.common.rules.Rule;
import java.util.Collection;
import java.util.stream.LongStream;

/** Which labels an output keeps. It knows names by their hashes, which the hot path has at hand. */
public final class Projection {
  /** Keeps every label that is not hidden. */
  static final Projection ALL = new Projection(false, new long[0]);

  private static final long LE = hashOf(Rule.BUCKET_LABEL);

  private final boolean keepsListed;
  private final long[] listed;
  private final long key;

  private Projection(boolean keepsListed, long[] names) {
    this.keepsListed = keepsListed;
    this.listed = LongStream.of(names).distinct().sorted().toArray();
    this.key = LongStream.of(listed).reduce(keepsListed ? 1 : 2, Hashes::combine);
  }

  static Projection by(Collection<String> names) {
    return new Projection(true, names.stream().mapToLong(Projection::hashOf).toArray());
  }

  static Projection without(Collection<String> names) {
    return new Projection(false, names.stream().mapToLong(Projection::hashOf).toArray());
  }

  static long hashOf(String name) {
    return Hashes.of(name.getBytes(UTF_8));
  }

  /** For a histogram's buckets that arrive as series of their own, which must not be added up. */
  Projection keepingBuckets() {
    return keepsListed
        ? new Projection(
            true, LongStream.concat(LongStream.of(listed), LongStream.of(LE)).toArray())
        : this;
  }

  public boolean keeps(long nameHash, boolean hidden) {
    for (long name : listed) {
      if (name == nameHash) {
        return keepsListed;
      }
    }
    return !keepsListed && !hidden;
  }

  /** Whether it keeps every label that is not hidden. */
  public boolean keepsAll() {
    return !keepsListed && listed.length == 0;
  }

  /** Equal for projections that keep the same labels. */
  public long key() {
    return key;
  }
}
