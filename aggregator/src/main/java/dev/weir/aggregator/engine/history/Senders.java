package dev.weir.aggregator.engine.history;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.hash.Hashes;

/**
 * How long each sender has been heard without a break. Of one that is <i>followed</i>, a series
 * without a row must be new, or it would have been reported by now.
 */
public final class Senders {
  /** From {@link #hear}. */
  public static final long NOT_FOLLOWED = -1;

  private static final long THREE_ANNOUNCEMENTS_MILLIS = 180_000;
  // Hints may yet show that a sender was not silent at all, but this aggregator away.
  private static final long AWAIT_HINTS_MILLIS = 3_600_000;
  private static final long FREE = 0;
  private static final long NO_START = Long.MAX_VALUE;
  private static final int MIN_CELLS = 16;
  private static final int MIN_LIMITED_CELLS = 1 << 14;

  private static final int HASH = 0;
  private static final int FIRST_HEARD = 1;
  private static final int LAST_HEARD = 2;
  private static final int EARLIEST_START = 3;
  private static final int RULES_LOADED = 4;
  private static final int FIELDS = 5;

  private long staleAfterMillis;
  private long silenceMillis;
  private long maxSenders;
  private long affordable = Long.MAX_VALUE;
  private long[] cells = new long[MIN_CELLS * FIELDS];
  private int size;
  private int silent;

  public Senders(long staleAfterMillis, long maxSenders) {
    configure(staleAfterMillis, maxSenders);
  }

  /** Forgets every sender. */
  public void clear() {
    silent = 0;
    rebuild(MIN_CELLS, Long.MAX_VALUE);
  }

  public void configure(long staleAfterMillis, long maxSenders) {
    this.staleAfterMillis = staleAfterMillis;
    this.silenceMillis = Math.max(staleAfterMillis, THREE_ANNOUNCEMENTS_MILLIS);
    this.maxSenders = maxSenders;
  }

  /** Takes on no sender for which the table would have to outgrow this. */
  public void limit(long bytes) {
    long most = Math.max(MIN_LIMITED_CELLS, Long.highestOneBit(bytes / (FIELDS * Long.BYTES)));
    affordable = most / 4 * 3 - 1;
  }

  /** Leaves out those found silent when that was last looked at. */
  public int size() {
    return size - silent;
  }

  /**
   * Notes the reader's current sender. Returns {@link #NOT_FOLLOWED}, or else its earliest start in
   * milliseconds, which is 0 if it has none.
   */
  public long hear(ShareReader share, long heardMillis) {
    long hash = share.senderHash();
    if (hash == FREE || hasNoRoomFor(hash)) {
      return NOT_FOLLOWED;
    }
    long given = share.senderStartNanos() > 0 ? share.senderStartNanos() / 1_000_000 : NO_START;
    int at = merge(hash, heardMillis, heardMillis, given, share.rulesLoadedMillis());
    long firstHeard = cells[at + FIRST_HEARD];
    long start = cells[at + EARLIEST_START] == NO_START ? 0 : cells[at + EARLIEST_START];
    boolean heardFromBirth =
        start > cells[at + RULES_LOADED] && firstHeard - start <= staleAfterMillis;
    return heardFromBirth || heardMillis - firstHeard >= staleAfterMillis ? start : NOT_FOLLOWED;
  }

  public void forgetSilent(long nowMillis) {
    boolean crowded = size >= Math.min(maxSenders, affordable) / 2;
    long heardSinceMillis = nowMillis - silenceMillis - (crowded ? 0 : AWAIT_HINTS_MILLIS);
    int kept = 0;
    silent = 0;
    for (int at = 0; at < cells.length; at += FIELDS) {
      if (cells[at] != FREE && cells[at + LAST_HEARD] >= heardSinceMillis) {
        kept++;
        silent += nowMillis - cells[at + LAST_HEARD] > silenceMillis ? 1 : 0;
      }
    }
    if (kept < size) {
      rebuild(cellsFor(kept), heardSinceMillis);
    }
  }

  public void save(ByteWriter out) {
    out.putVarint(size);
    for (int at = 0; at < cells.length; at += FIELDS) {
      for (int field = 0; cells[at] != FREE && field < FIELDS; field++) {
        out.putLong(cells[at + field]);
      }
    }
  }

  /** Adds what another table knew to what this one knows. */
  public void load(ByteReader in) {
    int count = in.getLength();
    // They come in the order of their hashes, which would pile them up in a table still growing.
    boolean whole = size == 0;
    int needed = cellsFor(whole ? count : (int) Math.min(count, affordable));
    if (needed * FIELDS > cells.length) {
      rebuild(needed, Long.MIN_VALUE);
    }
    for (int i = 0; i < count; i++) {
      long hash = in.getLong();
      if (whole || !hasNoRoomFor(hash)) {
        merge(hash, in.getLong(), in.getLong(), in.getLong(), in.getLong());
      } else {
        in.skip((FIELDS - 1) * Long.BYTES);
      }
    }
  }

  /** Joins two spells of hearing a sender, or keeps the later if a long silence parts them. */
  private int merge(long hash, long first, long last, long start, long rulesLoaded) {
    if (4L * (size + 1) * FIELDS > 3L * cells.length) {
      rebuild(2 * cells.length / FIELDS, Long.MIN_VALUE);
    }
    int at = find(hash);
    boolean fresh = cells[at] == FREE;
    if (fresh || first - cells[at + LAST_HEARD] > silenceMillis) {
      size += fresh ? 1 : 0;
      cells[at + HASH] = hash;
      cells[at + FIRST_HEARD] = first;
      cells[at + LAST_HEARD] = last;
      cells[at + EARLIEST_START] = start;
      cells[at + RULES_LOADED] = rulesLoaded;
    } else if (cells[at + FIRST_HEARD] - last <= silenceMillis) {
      cells[at + FIRST_HEARD] = Math.min(cells[at + FIRST_HEARD], first);
      cells[at + LAST_HEARD] = Math.max(cells[at + LAST_HEARD], last);
      cells[at + EARLIEST_START] = Math.min(cells[at + EARLIEST_START], start);
      cells[at + RULES_LOADED] = Math.min(cells[at + RULES_LOADED], rulesLoaded);
    }
    return at;
  }

  private boolean hasNoRoomFor(long hash) {
    return size >= Math.min(maxSenders, affordable) && cells[find(hash)] == FREE;
  }

  private static int cellsFor(int senders) {
    return Math.max(MIN_CELLS, 2 * Integer.highestOneBit(senders + senders / 3));
  }

  private int find(long hash) {
    int at = ((int) Hashes.mix(hash) & (cells.length / FIELDS - 1)) * FIELDS;
    while (cells[at] != FREE && cells[at] != hash) {
      at = at + FIELDS == cells.length ? 0 : at + FIELDS;
    }
    return at;
  }

  private void rebuild(int capacity, long heardSinceMillis) {
    long[] old = cells;
    cells = new long[capacity * FIELDS];
    size = 0;
    for (int at = 0; at < old.length; at += FIELDS) {
      if (old[at] != FREE && old[at + LAST_HEARD] >= heardSinceMillis) {
        System.arraycopy(old, at, cells, find(old[at]), FIELDS);
        size++;
      }
    }
  }
}
