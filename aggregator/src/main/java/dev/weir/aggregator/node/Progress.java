package dev.weir.aggregator.node;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * How far an aggregator had applied its log.
 *
 * @param run tells one start of the process from another
 * @param stateId see {@link dev.weir.aggregator.state.StateMachine#id}
 */
record Progress(long run, long stateId, long position, long timeMillis) {
  static Progress read(ByteReader in) {
    return new Progress(in.getLong(), in.getLong(), in.getLong(), in.getLong());
  }

  void write(ByteWriter out) {
    out.putLong(run);
    out.putLong(stateId);
    out.putLong(position);
    out.putLong(timeMillis);
  }

  /**
   * Neither sign is enough alone. A clock can be set back, and a log that was given up at an
   * earlier restore may have been longer.
   */
  boolean isAheadOf(Progress own) {
    return timeMillis >= own.timeMillis && (position > own.position || stateId != own.stateId);
  }
}
