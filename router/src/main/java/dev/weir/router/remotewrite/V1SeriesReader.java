package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.SIZED;

import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Span;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import java.util.Arrays;

/**
 * In 1.0, a series spells out its labels. Most begin as the one before does, as far as the end of
 * its {@linkplain SeriesFeed#label head}, and are recognised without a walk over their labels.
 */
final class V1SeriesReader extends TimeSeriesReader {
  private static final int LABEL = 1 << 3 | SIZED;
  private static final int EXEMPLAR = 3 << 3 | SIZED;
  private static final int HISTOGRAM = 4 << 3 | SIZED;
  private static final int NAME = 1 << 3 | SIZED;
  private static final int VALUE = 2 << 3 | SIZED;
  // A tag and a length, where each takes one byte.
  private static final int HEAD = 2;

  private final Families families;
  private final Wire label = new Wire("label");
  private final Span name = new Span();
  private final Span value = new Span();
  // The head of the series that was last read in full; empty if it was not all labels.
  private int headAt;
  private int headEnd;

  V1SeriesReader(Ingest ingest, SeriesFeed feed, Families families) {
    super(ingest, feed, HISTOGRAM, EXEMPLAR);
    this.families = families;
  }

  @Override
  void share(Wire request) {
    super.share(request);
    label.share(request);
    headEnd = headAt;
  }

  @Override
  boolean startLikeLast(Wire in) {
    byte[] bytes = in.bytes();
    int at = in.position();
    int end = in.limit();
    int tailAt = at + (headEnd - headAt);
    if (tailAt == at || tailAt > end || !Arrays.equals(bytes, headAt, headEnd, bytes, at, tailAt)) {
      return false;
    }
    in.range(tailAt, end);
    in.skipRun(LABEL);
    int tailEnd = in.position();
    boolean oneSample =
        end - tailEnd >= HEAD
            && bytes[tailEnd] == SAMPLE
            && bytes[tailEnd + 1] == end - tailEnd - HEAD;
    boolean started = oneSample && feed.startWithTail(bytes, tailAt, tailEnd - tailAt);
    in.range(started ? tailEnd + 1 : at, end);
    return started;
  }

  @Override
  void describe(Wire in) {
    headAt = in.position();
    headEnd = headAt;
    readUsualLabels(in);
    int usualHeadEnd = headEnd;
    for (; in.hasMore(); readUsualLabels(in)) {
      int at = in.position();
      int tag = in.tag();
      if (tag == LABEL) {
        readLabel(in);
        if (feed.label(in.bytes(), name.offset, name.length, value.offset, value.length)) {
          headEnd = in.position();
        }
      } else {
        note(tag, at, in);
      }
    }
    if (headEnd != usualHeadEnd) {
      headEnd = headAt;
    }
    families.describe(feed);
  }

  @Override
  void exemplarLabels(int tag, Wire in, Attributes into) {
    if (tag == LABEL) {
      readLabel(in);
      byte[] bytes = in.bytes();
      into.add(
          bytes, name.offset, name.length, bytes, value.offset, value.length, Attributes.VERBATIM);
    } else {
      in.skip(tag);
    }
  }

  /**
   * Takes the next labels for as long as each is a name and then a value, in under 128 bytes, as
   * nearly all are. It is the innermost loop, so it keeps to local variables.
   */
  private void readUsualLabels(Wire in) {
    byte[] bytes = in.bytes();
    int end = in.limit();
    int at = in.position();
    while (end - at >= 3 * HEAD && bytes[at] == LABEL && bytes[at + HEAD] == NAME) {
      int next = at + HEAD + bytes[at + 1];
      int nameAt = at + 2 * HEAD;
      int nameLength = bytes[nameAt - 1];
      int valueAt = nameAt + nameLength + HEAD;
      if (nameLength < 0 || valueAt > next || next > end) {
        break;
      }
      if (bytes[valueAt - HEAD] != VALUE || bytes[valueAt - 1] != next - valueAt) {
        break;
      }
      if (feed.label(bytes, nameAt, nameLength, valueAt, next - valueAt)) {
        headEnd = next;
      }
      at = next;
    }
    in.range(at, end);
  }

  private void readLabel(Wire in) {
    name.clear();
    value.clear();
    for (label.enter(in); label.hasMore(); ) {
      int tag = label.tag();
      switch (tag) {
        case NAME -> name.read(label);
        case VALUE -> value.read(label);
        default -> label.skip(tag);
      }
    }
  }
}
