package dev.weir.router.lines;

import dev.weir.common.bytes.ByteReader;

/** Lets a test stand in for the parser. */
public final class Inboxes {
  private Inboxes() {}

  public static Inbox withCapacity(int bytes) {
    return new Inbox(bytes, () -> {});
  }

  /** Empties the inbox, and returns how many lines it had. */
  public static int takeLines(Inbox inbox) {
    ByteReader packets = new ByteReader();
    inbox.lane(0).takeAll(packets);
    int lines = 0;
    while (packets.remaining() > 0) {
      packets.skip(Long.BYTES);
      int length = packets.getInt();
      int at = packets.skip(length);
      lines += Text.countLines(packets.array(), at, at + length);
    }
    return lines;
  }
}
