package dev.weir.router.cache;

/** An entry of a {@link ByteCache}. It is used again for another key once the cache is cleared. */
public abstract class Cached {
  int id;
  int kind;
  int keyAt;
  int keyLength;

  /** The id of the entry that was asked for after this one last time, or -1. */
  int successor;

  /** Tells this entry from the others in its cache, until that is cleared. Counted from 0. */
  public final int id() {
    return id;
  }
}
