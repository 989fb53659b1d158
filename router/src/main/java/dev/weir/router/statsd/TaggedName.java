package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.lines.Tags;
import dev.weir.router.lines.Text;
import org.jspecify.annotations.Nullable;

/** Separates a name from the tags within it, in whichever style they are. */
final class TaggedName {
  private final byte[] pathTagPrefix;
  private final ByteWriter withPathTags = new ByteWriter();

  TaggedName(String pathTagPrefix) {
    this.pathTagPrefix = Text.of(pathTagPrefix);
  }

  /**
   * Fills {@code name}, and adds to {@code tags} if given. Returns false if a bracket is left open.
   */
  boolean split(byte[] bytes, int from, int to, ByteWriter name, @Nullable Tags tags) {
    ByteWriter rest = pathTagPrefix.length == 0 ? name : withPathTags;
    rest.clear();
    int mark = from;
    while (mark < to && !opensTags(bytes[mark])) {
      mark++;
    }
    rest.put(bytes, from, mark - from);
    if (mark < to && bytes[mark] == '[') {
      int close = Text.find(bytes, mark, to, ']');
      if (close == to) {
        return false;
      }
      if (tags != null) {
        tags.addAll(bytes, mark + 1, close, ',', '=');
      }
      rest.put(bytes, close + 1, to - close - 1);
    } else if (mark < to && tags != null) {
      tags.addAll(bytes, mark + 1, to, bytes[mark] == ';' ? ';' : ',', '=');
    }
    if (pathTagPrefix.length > 0) {
      takePathTags(rest.array(), rest.size(), name, tags);
    }
    return true;
  }

  /** InfluxDB, Librato, Graphite and SignalFx, in that order. */
  private static boolean opensTags(byte character) {
    return character == ',' || character == '#' || character == ';' || character == '[';
  }

  private void takePathTags(byte[] path, int length, ByteWriter name, @Nullable Tags tags) {
    name.clear();
    boolean first = true;
    for (int at = 0; at <= length; ) {
      int end = Text.find(path, at, length, '.');
      if (Text.startsWith(path, at, end, pathTagPrefix)) {
        if (tags != null) {
          tags.add(path, at + pathTagPrefix.length, end, '=');
        }
      } else {
        if (!first) {
          name.putByte('.');
        }
        name.put(path, at, end - at);
        first = false;
      }
      at = end + 1;
    }
  }
}
