package dev.weir.router.scrape;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.lines.Text;
import java.util.List;

/** Hashes a page's labels so that the parts of a histogram come out alike, and so do replicas. */
final class SharedOrigins {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  private static final byte[] LE = "le".getBytes(US_ASCII);

  private List<String> replicaLabels = List.of();
  private byte[][] replicaNames = {};

  void replicaLabels(List<String> names) {
    if (!names.equals(replicaLabels)) {
      replicaLabels = names;
      replicaNames = names.stream().map(Text::of).toArray(byte[][]::new);
    }
  }

  /** Returns {@code own} for a series that is neither, as most are. */
  long of(Labels labels, long own) {
    byte[] bytes = labels.bytes();
    int name = labels.indexOf(NAME);
    HistogramPart part =
        name < 0
            ? HistogramPart.NONE
            : HistogramPart.ofName(bytes, labels.valueOffset(name), labels.valueLength(name));
    if (part == HistogramPart.NONE && !hasReplicaLabel(labels)) {
      return own;
    }
    long shared = 0;
    for (int i = 0; i < labels.size(); i++) {
      int valueAt = labels.valueOffset(i);
      if (i == name) {
        shared += HistogramPart.stemHash(bytes, valueAt, labels.valueLength(i));
      } else if (!isReplicaLabel(labels, i)
          && !(part == HistogramPart.BUCKET && labels.nameIs(i, LE))) {
        shared +=
            Hashes.combine(
                Hashes.of(bytes, labels.nameOffset(i), labels.nameLength(i)),
                Hashes.of(bytes, valueAt, labels.valueLength(i)));
      }
    }
    return shared;
  }

  private boolean hasReplicaLabel(Labels labels) {
    for (byte[] name : replicaNames) {
      if (labels.indexOf(name) >= 0) {
        return true;
      }
    }
    return false;
  }

  private boolean isReplicaLabel(Labels labels, int index) {
    for (byte[] name : replicaNames) {
      if (labels.nameIs(index, name)) {
        return true;
      }
    }
    return false;
  }
}
