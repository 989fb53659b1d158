package dev.weir.router.route.internal.labels;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.route.Attributes;
import java.util.Arrays;

/** Makes a {@link LabelList} of attributes, at the end of its rows. */
public final class LabelListBuilder implements Attributes {
  /** The most attributes that a sender or a point may have, whatever is dropped from it. */
  static final int MAX_ATTRIBUTES = 1024;

  public final LabelRows rows;
  public final SenderSetting setting = new SenderSetting();
  private final ByteWriter joined = new ByteWriter();
  private int from;
  private long identity;
  private long replicaIdentity;
  private long boundIdentity;
  private long unlabelledIdentity;
  private long roleBits;
  private long nameBits;
  private boolean collided;
  private int added;

  public LabelListBuilder(LabelRows rows) {
    this.rows = rows;
  }

  public LabelListBuilder start() {
    from = rows.size();
    identity = 0;
    replicaIdentity = 0;
    boundIdentity = 0;
    unlabelledIdentity = 0;
    roleBits = 0;
    nameBits = 0;
    collided = false;
    added = 0;
    setting.clear();
    return this;
  }

  /** Starts a list in place of all those before it. */
  public LabelListBuilder startAfresh() {
    rows.clear();
    return start();
  }

  @Override
  public void add(
      byte[] key,
      int keyOffset,
      int keyLength,
      byte[] value,
      int valueOffset,
      int valueLength,
      int flags) {
    if (++added > MAX_ATTRIBUTES) {
      return;
    }
    LabelName name = rows.names.of(key, keyOffset, keyLength, (flags & VERBATIM) != 0);
    long valueHash = Hashes.of(value, valueOffset, valueLength);
    if ((flags & COMPUTED) == 0) {
      identify(name, Hashes.combine(name.keyHash, valueHash + (flags & NOT_A_STRING)));
    }
    if ((flags & HIDDEN) != 0 && name.setting != null && valueLength > 0) {
      setting.add(name.setting, name.hash, valueHash);
    }
    if (valueLength == 0 || name.reserved || ((flags & HIDDEN) != 0 && !name.matters)) {
      return;
    }
    roleBits |= name.roleBits;
    nameBits |= 1L << name.hash;
    int row = placeFor(name);
    rows.insert(row);
    long hash = Hashes.combine(name.hash, valueHash);
    rows.set(
        row, name, value, valueOffset, valueLength, hash, name.promoted ? flags & ~HIDDEN : flags);
  }

  /** Adds a label of another list as it stands. */
  public void copy(LabelRows source, int row) {
    LabelName name = source.name(row);
    int flags = VERBATIM | (source.is(row, HIDDEN) ? HIDDEN : 0);
    add(
        name.bytes(),
        name.offset(),
        name.length(),
        source.text(),
        source.valueOffset(row),
        source.valueLength(row),
        flags);
  }

  /** Leaves one row for each name. */
  public void settle() {
    if (collided) {
      joinCollisions();
    }
  }

  public void finish(LabelList list) {
    settle();
    list.from = from;
    list.to = rows.size();
    list.identity = identity;
    list.labelsHash = 0;
    for (int row = from; row < list.to; row++) {
      list.labelsHash += rows.hash(row);
    }
    list.replicaIdentity = replicaIdentity;
    list.boundIdentity = boundIdentity;
    list.unlabelledIdentity = unlabelledIdentity;
    list.overfull = added > MAX_ATTRIBUTES;
    list.roleBits = roleBits;
    list.nameBits = nameBits;
    list.labelSet.serial = 0;
    list.partKey = 0;
  }

  private void identify(LabelName name, long share) {
    identity += share;
    if (name.replica) {
      replicaIdentity += share;
    } else if (name.reserved) {
      unlabelledIdentity += share;
    } else if ((name.faults & LabelValidator.HAS_LE) != 0) {
      boundIdentity += share;
    }
  }

  private int placeFor(LabelName name) {
    int row = rows.size();
    for (; row > from; row--) {
      int order = rows.name(row - 1).order(name);
      if (order <= 0) {
        collided |= order == 0;
        break;
      }
    }
    return row;
  }

  private void joinCollisions() {
    int kept = from;
    for (int first = from; first < rows.size(); kept++) {
      int end = first + 1;
      while (end < rows.size() && rows.name(end).order(rows.name(first)) == 0) {
        end++;
      }
      if (end - first > 1) {
        join(first, end);
      }
      rows.move(first, kept);
      first = end;
    }
    rows.truncate(kept);
  }

  /** Makes the first of some rows of one name stand for them all. */
  private void join(int first, int end) {
    int computed = 0;
    for (int row = first; row < end; row++) {
      computed |= rows.is(row, COMPUTED) ? COMPUTED : 0;
    }
    int flags = computed | HIDDEN;
    joined.clear();
    for (int row = next(-1, first, end, computed);
        row >= 0;
        row = next(row, first, end, computed)) {
      if (joined.size() > 0) {
        joined.putByte(';');
      }
      joined.put(rows.text(), rows.valueOffset(row), rows.valueLength(row));
      flags &= rows.is(row, HIDDEN) ? flags : ~HIDDEN;
      if (joined.size() > Labels.MAX_BYTES) {
        break;
      }
    }
    LabelName name = rows.name(first);
    long hash = Hashes.combine(name.hash, Hashes.of(joined.array(), 0, joined.size()));
    rows.set(first, name, joined.array(), 0, joined.size(), hash, flags);
  }

  /** The row that comes next by key and then by value, so that a repeat is passed over; or -1. */
  private int next(int after, int first, int end, int required) {
    int best = -1;
    for (int row = first; row < end; row++) {
      if ((required == 0 || rows.is(row, required))
          && (after < 0 || order(row, after) > 0)
          && (best < 0 || order(row, best) < 0)) {
        best = row;
      }
    }
    return best;
  }

  private int order(int a, int b) {
    int byKey = rows.names.keyOrder(rows.name(a), rows.name(b));
    if (byKey != 0) {
      return byKey;
    }
    int inA = rows.valueOffset(a);
    int inB = rows.valueOffset(b);
    return Arrays.compareUnsigned(
        rows.text(), inA, inA + rows.valueLength(a), rows.text(), inB, inB + rows.valueLength(b));
  }
}
