package dev.weir.router.statsd;

import dev.weir.common.config.StatsdConfig;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.lines.Text;

/**
 * What a DogStatsD client says of where it runs. It tells input series apart, so that two
 * containers' gauges add up, but makes labels only where the configuration names them.
 */
final class Origin {
  private static final byte[] CONTAINER_ID = Text.of("ci-");
  private static final byte[] INODE = Text.of("in-");
  private static final byte[] CONTAINER_NAME = Text.of("cn-");
  private static final byte[] POD_UID = Text.of("pu-");
  private static final byte[] ENTITY_TAG = Text.of("dd.internal.entity_id");
  private static final byte[] CARDINALITY_TAG = Text.of("dd.internal.card");

  private final byte[] containerIdLabel;
  private final byte[] containerNameLabel;
  private final byte[] podUidLabel;
  private final Labels labels = new Labels();
  private long hash;

  Origin(StatsdConfig.OriginLabels names) {
    containerIdLabel = Text.of(names.containerId());
    containerNameLabel = Text.of(names.containerName());
    podUidLabel = Text.of(names.podUid());
  }

  void clear() {
    labels.clear();
    hash = 0;
  }

  long hash() {
    return hash;
  }

  Labels labels() {
    return labels;
  }

  /** Reads what follows {@code c:} or {@code e:}. */
  void addField(char field, byte[] bytes, int from, int to) {
    hash += Hashes.of(bytes, from, to - from);
    for (int at = from; at < to; ) {
      int end = Text.find(bytes, at, to, ',');
      if (Text.startsWith(bytes, at, end, CONTAINER_ID)) {
        label(containerIdLabel, bytes, at + CONTAINER_ID.length, end);
      } else if (Text.startsWith(bytes, at, end, CONTAINER_NAME)) {
        label(containerNameLabel, bytes, at + CONTAINER_NAME.length, end);
      } else if (Text.startsWith(bytes, at, end, POD_UID)) {
        label(podUidLabel, bytes, at + POD_UID.length, end);
      } else if (field == 'c' && !Text.startsWith(bytes, at, end, INODE)) {
        label(containerIdLabel, bytes, at, end);
      }
      at = end + 1;
    }
  }

  /** Removes the tags that clients address to Datadog's Agent; one of them is the pod's UID. */
  void takeFrom(Labels tags) {
    int entity = tags.indexOf(ENTITY_TAG);
    if (entity >= 0) {
      int at = tags.valueOffset(entity);
      hash += Hashes.of(tags.bytes(), at, tags.valueLength(entity));
      label(podUidLabel, tags.bytes(), at, at + tags.valueLength(entity));
      tags.remove(entity);
    }
    int cardinality = tags.indexOf(CARDINALITY_TAG);
    if (cardinality >= 0) {
      tags.remove(cardinality);
    }
  }

  private void label(byte[] name, byte[] bytes, int from, int to) {
    if (name.length > 0) {
      labels.put(name, bytes, from, to - from);
    }
  }
}
