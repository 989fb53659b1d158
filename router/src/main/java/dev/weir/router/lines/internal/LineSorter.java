package dev.weir.router.lines.internal;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.lines.Text;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Sorts one packet's lines into lanes, and keeps their order within each. For one thread. */
public final class LineSorter {
  private static final int NONE = -1;

  private final LineKey key;
  private final ByteWriter packet = new ByteWriter();
  // By lane: its first and last line, and their bytes in all.
  private final int[] first;
  private final int[] last;
  private final int[] bytes;
  // By line: where it starts, and the next line of its lane. One more start ends the last line.
  private int[] starts = new int[64];
  private int[] next = new int[64];

  public LineSorter(LineKey key, int lanes) {
    this.key = key;
    first = new int[lanes];
    last = new int[lanes];
    bytes = new int[lanes];
  }

  /** Returns the packet's size, with {@code headerBytes} more for each lane that has lines. */
  public int sort(ByteBuffer source, int headerBytes) {
    int length = source.remaining();
    packet.clear();
    packet.reserve(length);
    byte[] text = packet.array();
    source.get(source.position(), text, 0, length);
    Arrays.fill(bytes, 0);
    int lanesUsed = 0;
    for (int line = 0, at = 0; at < length; line++) {
      // With one lane, the whole packet can go as one line.
      int newline = bytes.length == 1 ? length : Text.find(text, at, length, '\n');
      int lane = bytes.length == 1 ? 0 : laneOf(key.of(text, at, newline));
      int end = Math.min(newline + 1, length);
      lanesUsed += bytes[lane] == 0 ? 1 : 0;
      append(lane, line, end);
      at = end;
    }
    return length + lanesUsed * headerBytes;
  }

  public int bytesFor(int lane) {
    return bytes[lane];
  }

  /** For a lane that has lines. */
  public void copy(int lane, ByteWriter out) {
    for (int line = first[lane]; line != NONE; line = next[line]) {
      out.put(packet.array(), starts[line], starts[line + 1] - starts[line]);
    }
  }

  private int laneOf(long hash) {
    return (int) (((hash >>> Integer.SIZE) * bytes.length) >>> Integer.SIZE);
  }

  private void append(int lane, int line, int end) {
    if (line + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
      next = Arrays.copyOf(next, starts.length);
    }
    starts[line + 1] = end;
    next[line] = NONE;
    if (bytes[lane] == 0) {
      first[lane] = line;
    } else {
      next[last[lane]] = line;
    }
    last[lane] = line;
    bytes[lane] += end - starts[line];
  }
}
