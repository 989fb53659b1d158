package dev.weir.common.frame.internal;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.weir.common.bytes.ByteWriter;
import java.security.SecureRandom;

/**
 * One copy of a request's definitions, for all its shares, that outlives its writer's use.
 * Reusable. A definition is named by a <i>key</i>, which holds its id and whether it is a family.
 */
public final class RequestDefinitions {
  // With a known seed, one tenant could make labels that pass for another's.
  private static final Hasher64 FINGERPRINTS = Hashing.komihash5_0(new SecureRandom().nextLong());
  private static final int HEAD_BYTES = 1 + Integer.BYTES;
  private static final int INDEX_BYTES = Integer.BYTES + Long.BYTES;

  // As entries of a share: the families, then the label sets.
  private final ByteWriter entries = new ByteWriter();
  private final IntArrayList ends = new IntArrayList();
  private final LongArrayList fingerprints = new LongArrayList();
  private int families;

  public static int familyKey(int id) {
    return id << 1 | 1;
  }

  public static int labelSetKey(int id) {
    return id << 1;
  }

  public static boolean isFamily(int key) {
    return (key & 1) != 0;
  }

  public static int id(int key) {
    return key >>> 1;
  }

  /** Starts over. So many families are added first. */
  public void begin(int familyCount) {
    entries.clear();
    ends.elementsCount = 0;
    fingerprints.elementsCount = 0;
    families = familyCount;
  }

  /** Where the next entry is written, before {@link #add}. */
  public ByteWriter draft() {
    return entries;
  }

  public void add() {
    int body = start(ends.size()) + HEAD_BYTES;
    fingerprints.add(FINGERPRINTS.hashBytesToLong(entries.array(), body, entries.size() - body));
    ends.add(entries.size());
  }

  /** Equal, in this process, for definitions that differ in their ids alone. */
  public long fingerprint(int key) {
    return fingerprints.get(index(key));
  }

  public void write(int key, ByteWriter out) {
    int index = index(key);
    out.put(entries.array(), start(index), ends.get(index) - start(index));
  }

  public long bytes() {
    return entries.size() + (long) INDEX_BYTES * ends.size();
  }

  public long capacityBytes() {
    return entries.array().length + (long) INDEX_BYTES * ends.buffer.length;
  }

  private int index(int key) {
    return isFamily(key) ? id(key) : families + id(key);
  }

  private int start(int index) {
    return index == 0 ? 0 : ends.get(index - 1);
  }
}
