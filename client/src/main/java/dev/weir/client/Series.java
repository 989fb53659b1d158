package dev.weir.client;

import dev.weir.client.export.Point;
import dev.weir.client.export.Value;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One metric with one combination of tag values. Any thread may record in it. */
public abstract sealed class Series permits Counter, Gauge, Histogram {
  final SeriesTable<?> table;
  private final Map<String, String> tags;

  /** Set when the table lets go of this series, which a thread may have found just before. */
  volatile boolean retired;

  /** The application holds this series, so it is never let go. Guarded by the table. */
  boolean bound;

  /** How long the flushes have found nothing new. Only the flush touches it. */
  long idleNanos;

  Series(SeriesTable<?> table, Map<String, String> tags) {
    this.table = table;
    this.tags = tags;
  }

  /** What a flush found: a value unless there is none yet, and whether anything was recorded. */
  record Drained(@Nullable Value value, boolean active) {}

  /** Takes what was recorded since the last call. */
  abstract Drained drain();

  /** Forgets all that was recorded. */
  void reset() {
    drain();
  }

  /** Must follow every write, so that one which comes after retirement is still flushed. */
  final void written() {
    if (retired) {
      table.drainOnceMore(this);
    }
  }

  final Point point(Value value) {
    return table.metric().point(tags, value);
  }
}
