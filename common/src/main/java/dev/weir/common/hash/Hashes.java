package dev.weir.common.hash;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;

/** Changing any result here moves outputs between aggregators and orphans stored rows. */
public final class Hashes {
  private static final Hasher64 HASHER = Hashing.komihash5_0();

  private Hashes() {}

  public static long of(byte[] bytes, int offset, int length) {
    return HASHER.hashBytesToLong(bytes, offset, length);
  }

  public static long of(byte[] bytes) {
    return of(bytes, 0, bytes.length);
  }

  /** Scrambles one value; no two inputs give the same result (the SplitMix64 finalizer). */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** Joins two hashes, in an order that matters. Add results up to hash a set in any order. */
  public static long combine(long first, long second) {
    return mix(first * 0x9e3779b97f4a7c15L + Long.rotateLeft(second, 31));
  }
}
