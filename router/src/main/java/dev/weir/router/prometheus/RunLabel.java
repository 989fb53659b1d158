package dev.weir.router.prometheus;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;

/** A label whose value most series share with the one before: the name, the job, the instance. */
final class RunLabel {
  final ByteWriter value = new ByteWriter();
  private boolean given;
  private boolean changed;

  void startSeries() {
    given = false;
  }

  /** Returns false if the series has this label already. */
  boolean give(byte[] bytes, int offset, int length) {
    if (given) {
      return false;
    }
    given = true;
    if (value.size() != length || !Bytes.equal(value.array(), 0, bytes, offset, length)) {
      value.clear();
      value.put(bytes, offset, length);
      changed = true;
    }
    return true;
  }

  /** Call it once the series' labels are all given. */
  void endSeries() {
    if (!given && value.size() > 0) {
      value.clear();
      changed = true;
    }
  }

  /** Whether the value has changed since this was last asked. */
  boolean takeChange() {
    boolean was = changed;
    changed = false;
    return was;
  }
}
