package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import java.util.Arrays;

/**
 * A view of the row that says which replica of a series is followed, and how the others compare
 * with it. The row's point is the followed replica's fields, then those of each standby.
 */
final class ReplicaRow {
  static final int NONE = -1;

  /** A further standby takes the place of the one that has been silent longest. */
  static final int MAX_STANDBYS = 3;

  /** The fields of every replica, of 8 bytes each. */
  enum Field {
    ID,
    HEARD_MILLIS,
    /** Of a standby, the time of its newest point. Of the followed one, of that which took over. */
    TIME,
    /**
     * Of the followed replica, its last two points. Of a standby, either the two of the followed
     * one that it has yet to catch up with, or, with no high time, its own point that is ahead.
     */
    LOW_TIME,
    LOW_SIZE,
    HIGH_TIME,
    HIGH_SIZE,
    /** Of the followed replica, its series' hash. Of a standby, 1 if it agrees. */
    NOTE
  }

  /** The place of the followed replica. Standbys are numbered from 1. */
  static final int FOLLOWED = 0;

  private static final int REPLICA_BYTES = Field.values().length * Long.BYTES;

  private final ByteReader point = new ByteReader();
  private final ByteWriter grown = new ByteWriter();

  /** Holds until the row's point is next replaced. A new row has no replicas. */
  void wrap(RowTable rows, int row) {
    rows.readPoint(row, point);
  }

  int replicas() {
    return point.remaining() / REPLICA_BYTES;
  }

  int find(long id) {
    for (int place = 0; place < replicas(); place++) {
      if (get(place, Field.ID) == id) {
        return place;
      }
    }
    return NONE;
  }

  /** Returns the place of a new replica, whose other fields are 0. */
  int add(long id, Shard shard, int row) {
    int place = replicas();
    if (place > MAX_STANDBYS) {
      place = 1;
      for (int other = 2; other <= MAX_STANDBYS; other++) {
        place = get(other, Field.HEARD_MILLIS) < get(place, Field.HEARD_MILLIS) ? other : place;
      }
    } else {
      grown.clear();
      grown.put(point.array(), point.position(), point.remaining());
      grown.reserve(REPLICA_BYTES);
      shard.setPoint(row, grown.array(), 0, grown.size());
      wrap(shard.rows, row);
    }
    reset(place, id);
    return place;
  }

  void reset(int place, long id) {
    Arrays.fill(point.array(), offset(place, Field.ID), offset(place + 1, Field.ID), (byte) 0);
    set(place, Field.ID, id);
  }

  long get(int place, Field field) {
    return Bytes.getLong(point.array(), offset(place, field));
  }

  void set(int place, Field field, long value) {
    Bytes.setLong(point.array(), offset(place, field), value);
  }

  double lowSize(int place) {
    return Double.longBitsToDouble(get(place, Field.LOW_SIZE));
  }

  double highSize(int place) {
    return Double.longBitsToDouble(get(place, Field.HIGH_SIZE));
  }

  void setLow(int place, long timeNanos, double size) {
    set(place, Field.LOW_TIME, timeNanos);
    set(place, Field.LOW_SIZE, Double.doubleToRawLongBits(size));
  }

  void setHigh(int place, long timeNanos, double size) {
    set(place, Field.HIGH_TIME, timeNanos);
    set(place, Field.HIGH_SIZE, Double.doubleToRawLongBits(size));
  }

  private int offset(int place, Field field) {
    return point.position() + place * REPLICA_BYTES + field.ordinal() * Long.BYTES;
  }
}
