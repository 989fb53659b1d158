package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.lines.Decimals;
import dev.weir.router.lines.Text;

/** Rewrites DogStatsD's service checks and events as the metric lines that stand for them. */
final class ChecksAndEvents {
  static final byte[] SERVICE_CHECK = Text.of("_sc|");
  private static final byte[] EVENT = Text.of("_e{");
  private static final byte[] GAUGE = Text.of("|g");
  private static final byte[] ONE_EVENT = Text.of("dogstatsd_events_total:1|c|#alert_type:info");
  private static final byte[] HOST_TAG = Text.of("|#host:");
  private static final byte[] ALERT_TYPE_TAG = Text.of("|#alert_type:");
  private static final byte[] TIMESTAMP = Text.of("|T");
  private static final byte[] NEXT_FIELD = Text.of("|");

  private ChecksAndEvents() {}

  static boolean isNotice(byte[] bytes, int from, int to) {
    return bytes[from] == '_'
        && (Text.startsWith(bytes, from, to, SERVICE_CHECK)
            || Text.startsWith(bytes, from, to, EVENT));
  }

  /** Returns false if the notice is malformed. */
  static boolean rewrite(byte[] bytes, int from, int to, ByteWriter line) {
    line.clear();
    return Text.startsWith(bytes, from, to, EVENT)
        ? event(bytes, from + EVENT.length, to, line)
        : serviceCheck(bytes, from + SERVICE_CHECK.length, to, line);
  }

  /** From {@code name|status|field...}. */
  private static boolean serviceCheck(byte[] bytes, int from, int to, ByteWriter line) {
    int nameEnd = Text.find(bytes, from, to, '|');
    int status = nameEnd + 1;
    int statusEnd = Text.find(bytes, status, to, '|');
    if (statusEnd != status + 1 || bytes[status] < '0' || bytes[status] > '3') {
      return false;
    }
    for (int at = from; at < nameEnd; at++) {
      line.putByte(bytes[at] == ':' ? '_' : bytes[at]);
    }
    line.putByte(':');
    line.putByte(bytes[status]);
    line.put(GAUGE);
    copyFields(bytes, statusEnd + 1, to, line);
    return true;
  }

  /** From <code>titleBytes,textBytes}:title|text|field...</code>. */
  private static boolean event(byte[] bytes, int from, int to, ByteWriter line) {
    int close = Text.find(bytes, from, to, '}');
    int comma = Text.find(bytes, from, close, ',');
    double titleBytes = Decimals.parse(bytes, from, comma);
    double textBytes = Decimals.parse(bytes, comma + 1, close);
    double textEnd = close + "}:".length() + titleBytes + "|".length() + textBytes;
    boolean fits = titleBytes >= 0 && textBytes >= 0 && textEnd <= to;
    if (!fits || bytes[close + 1] != ':') {
      return false;
    }
    line.put(ONE_EVENT);
    // Older clients count characters, not bytes, so the text may go on a little.
    copyFields(bytes, Text.find(bytes, (int) textEnd, to, '|') + 1, to, line);
    return true;
  }

  private static void copyFields(byte[] bytes, int from, int to, ByteWriter line) {
    boolean inMessage = false;
    for (int at = from; at < to; ) {
      int end = Text.find(bytes, at, to, '|');
      int field = end - at >= 2 && bytes[at + 1] == ':' ? bytes[at] : 0;
      // A message may hold any text, yet clients put their origin after it.
      inMessage |= field == 'm';
      if (field == 'c' || field == 'e' || (bytes[at] == '#' && !inMessage)) {
        copy(NEXT_FIELD, bytes, at, end, line);
      } else if (!inMessage) {
        switch (field) {
          case 'd' -> copy(TIMESTAMP, bytes, at + 2, end, line);
          case 'h' -> copy(HOST_TAG, bytes, at + 2, end, line);
          case 't' -> copy(ALERT_TYPE_TAG, bytes, at + 2, end, line);
          default -> {}
        }
      }
      at = end + 1;
    }
  }

  private static void copy(byte[] lead, byte[] bytes, int from, int to, ByteWriter line) {
    line.put(lead);
    line.put(bytes, from, to - from);
  }
}
