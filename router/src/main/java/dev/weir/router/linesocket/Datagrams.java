package dev.weir.router.linesocket;

import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.router.lines.Inbox;
import dev.weir.router.lines.Text;
import java.nio.ByteBuffer;

/** Hands one socket's datagrams to the inbox, and counts the lines of those that do not fit. */
final class Datagrams {
  /** More than UDP can carry, so a datagram that fills it was cut short. */
  static final int BUFFER_BYTES = 64 << 10;

  private final Inbox inbox;
  private final Drops drops;
  private final byte[] lost = new byte[BUFFER_BYTES];

  Datagrams(Inbox inbox, Drops drops) {
    this.inbox = inbox;
    this.drops = drops;
  }

  void deliver(ByteBuffer datagram, long source) {
    if (datagram.remaining() >= BUFFER_BYTES) {
      drop(DropReason.TOO_LARGE, "a datagram of 64 KiB or more", datagram);
    } else if (!inbox.offer(datagram, source)) {
      drop(DropReason.OVERLOADED, "a datagram found the queue full", datagram);
    }
  }

  private void drop(DropReason reason, String fault, ByteBuffer datagram) {
    int length = Math.min(datagram.remaining(), BUFFER_BYTES);
    datagram.get(lost, 0, length);
    if (drops.count(reason, Text.countLines(lost, 0, length))) {
      drops.example(reason, fault + ": " + Text.show(lost, 0, length));
    }
  }
}
