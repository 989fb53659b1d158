package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One output's cells for the windows not yet closed, oldest first. Closed cells are reused. */
public final class PendingCells<C extends Cell<C>> {
  /** More pile up only while windows are not being closed, and then the oldest merge. */
  public static final int MAX_WINDOWS = 32;

  private final Supplier<C> factory;
  // Those from size on are spare.
  private final List<C> cells = new ArrayList<>(2);
  private long[] endsMillis = new long[2];
  private int size;
  // What at() last returned. Finding it again would cost three more cache misses.
  private @Nullable C current;
  private long currentEndMillis;

  public PendingCells(Supplier<C> factory) {
    this.factory = factory;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public @Nullable C oldest() {
    return size == 0 ? null : cells.get(0);
  }

  public int size() {
    return size;
  }

  /** From the oldest, at 0. */
  public C get(int index) {
    return cells.get(index);
  }

  /** The cell of the window with this end. */
  public C at(long endMillis) {
    C cell = current;
    if (cell == null || endMillis != currentEndMillis) {
      cell = findOrInsert(endMillis);
      current = cell;
      currentEndMillis = endMillis;
    }
    return cell;
  }

  private C findOrInsert(long endMillis) {
    int index = size;
    while (index > 0 && endsMillis[index - 1] > endMillis) {
      index--;
    }
    if (index > 0 && endsMillis[index - 1] == endMillis) {
      return cells.get(index - 1);
    }
    if (size == MAX_WINDOWS) {
      mergeOldest();
      return findOrInsert(endMillis);
    }
    return insert(index, endMillis);
  }

  /** Everything up to that end as one cell, which stays pending until {@link #release}. */
  public @Nullable C due(long endMillis) {
    while (size > 1 && endsMillis[1] <= endMillis) {
      mergeOldest();
    }
    return size > 0 && endsMillis[0] <= endMillis ? cells.get(0) : null;
  }

  public boolean hasDue(long endMillis) {
    return size > 0 && endsMillis[0] <= endMillis;
  }

  /** Moves the cells of all later windows into this one. */
  public void rewind(long endMillis) {
    if (due(Long.MAX_VALUE) != null) {
      endsMillis[0] = endMillis;
      current = null;
    }
  }

  /** Forgets the oldest cell. */
  public void release() {
    C cell = cells.remove(0);
    current = null;
    size--;
    System.arraycopy(endsMillis, 1, endsMillis, 0, size);
    if (cells.size() < 3) {
      cell.clear();
      cells.add(cell);
    }
  }

  public void save(ByteWriter out) {
    out.putVarint(size);
    for (int i = 0; i < size; i++) {
      out.putLong(endsMillis[i]);
      cells.get(i).save(out);
    }
  }

  public void load(ByteReader in) {
    for (int left = in.getLength(); left > 0; left--) {
      at(in.getLong()).load(in);
    }
  }

  private void mergeOldest() {
    cells.get(1).absorb(cells.get(0));
    release();
  }

  private C insert(int index, long endMillis) {
    C cell = cells.size() > size ? cells.remove(cells.size() - 1) : factory.get();
    cells.add(index, cell);
    if (size == endsMillis.length) {
      endsMillis = Arrays.copyOf(endsMillis, 2 * size);
    }
    System.arraycopy(endsMillis, index, endsMillis, index + 1, size - index);
    endsMillis[index] = endMillis;
    size++;
    return cell;
  }
}
