package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/** The contents of one window. A cleared cell behaves exactly as a new one. */
public interface Cell<C> {
  void clear();

  /** Adds another cell, which may be left at a coarser resolution. */
  void absorb(C other);

  void save(ByteWriter out);

  /** Fills a cleared cell. */
  void load(ByteReader in);
}
