package dev.weir.aggregator.engine.cell;

import com.dynatrace.hash4j.distinctcount.UltraLogLog;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The distinct members of a set: exact while they are few, then an UltraLogLog sketch. */
public final class Members implements Cell<Members> {
  public static final int MAX_EXACT = 4096;

  // 32 KiB, for a standard error of 0.43%.
  private static final int PRECISION = 15;
  private static final long FREE = 0;

  private long[] table = new long[8];
  private int size;
  private boolean sketched;
  // Kept when cleared: a set that was large in one window will be in the next.
  private @Nullable UltraLogLog sketch;

  public void add(long memberHash) {
    addMixed(mixed(memberHash));
  }

  /** Whether adding it would make no new entry. */
  public boolean hasPlaceFor(long memberHash) {
    return sketched || table[find(mixed(memberHash))] != FREE;
  }

  public double count() {
    return sketched ? Math.rint(sketch().getDistinctCountEstimate()) : size;
  }

  /** How many members it has held exactly, which says how much memory it takes. */
  public int entries() {
    return sketched ? MAX_EXACT : size;
  }

  @Override
  public void clear() {
    Arrays.fill(table, FREE);
    size = 0;
    if (sketched) {
      sketch().reset();
      sketched = false;
    }
  }

  @Override
  public void absorb(Members other) {
    if (other.sketched) {
      startSketch();
      sketch().add(other.sketch());
    } else {
      addAll(other.table);
    }
  }

  @Override
  public void save(ByteWriter out) {
    out.putBoolean(sketched);
    if (sketched) {
      out.putSized(sketch().getState());
      return;
    }
    out.putVarint(size);
    for (long member : table) {
      if (member != FREE) {
        out.putLong(member);
      }
    }
  }

  @Override
  public void load(ByteReader in) {
    sketched = in.getBoolean();
    if (sketched) {
      sketch = UltraLogLog.wrap(in.getSized());
      return;
    }
    for (int left = in.getLength(); left > 0; left--) {
      addMixed(in.getLong());
    }
  }

  private static long mixed(long memberHash) {
    long mixed = Hashes.mix(memberHash);
    return mixed == FREE ? 1 : mixed;
  }

  /** The member's place in the table, or the free one that it would take. */
  private int find(long member) {
    int at = (int) member & (table.length - 1);
    while (table[at] != FREE && table[at] != member) {
      at = (at + 1) & (table.length - 1);
    }
    return at;
  }

  private void addMixed(long member) {
    if (sketched) {
      sketch().add(member);
      return;
    }
    int at = find(member);
    if (table[at] == member) {
      return;
    }
    table[at] = member;
    if (++size > MAX_EXACT) {
      startSketch();
    } else if (2 * size > table.length) {
      long[] old = table;
      table = new long[2 * old.length];
      size = 0;
      addAll(old);
    }
  }

  private void startSketch() {
    if (!sketched) {
      sketched = true;
      addAll(table);
    }
  }

  private void addAll(long[] members) {
    for (long member : members) {
      if (member != FREE) {
        addMixed(member);
      }
    }
  }

  private UltraLogLog sketch() {
    if (sketch == null) {
      sketch = UltraLogLog.create(PRECISION);
    }
    return sketch;
  }
}
