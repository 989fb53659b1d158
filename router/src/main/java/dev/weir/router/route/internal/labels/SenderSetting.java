package dev.weir.router.route.internal.labels;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a sender runs, as far as its hidden attributes say: those that people alert by. */
public final class SenderSetting {
  /** The environment, the cluster, the region and the namespace. */
  public static final int ASPECTS = 4;

  /** An attribute that tells one aspect, under its own key and as a label. */
  public record Key(int aspect, String key, String label) {}

  private static final List<Key> KEYS =
      Stream.of(
              keys(
                  0, "deployment.environment.name", "deployment.environment", "environment", "env"),
              keys(1, "k8s.cluster.name", "cluster"),
              keys(2, "cloud.region", "region"),
              keys(3, "k8s.namespace.name", "namespace"))
          .flatMap(List::stream)
          .toList();

  private final @Nullable Key[] keys = new Key[ASPECTS];
  private final long[] labelHashes = new long[ASPECTS];
  private final long[] values = new long[ASPECTS];
  private boolean empty = true;

  static @Nullable Key keyOf(String label) {
    return KEYS.stream().filter(key -> key.label.equals(label)).findFirst().orElse(null);
  }

  public boolean isEmpty() {
    return empty;
  }

  /** Null if the sender does not say. */
  public @Nullable Key key(int aspect) {
    return keys[aspect];
  }

  public long labelHash(int aspect) {
    return labelHashes[aspect];
  }

  public long valueHash(int aspect) {
    return values[aspect];
  }

  void clear() {
    if (!empty) {
      Arrays.fill(keys, null);
      empty = true;
    }
  }

  /** Of two keys for one aspect, the same one stands in any order. */
  void add(Key key, long labelHash, long valueHash) {
    Key rival = keys[key.aspect];
    if (rival == null || KEYS.indexOf(key) < KEYS.indexOf(rival)) {
      keys[key.aspect] = key;
      labelHashes[key.aspect] = labelHash;
      values[key.aspect] = valueHash;
      empty = false;
    }
  }

  private static List<Key> keys(int aspect, String... keys) {
    return Stream.of(keys).map(key -> new Key(aspect, key, key.replace('.', '_'))).toList();
  }
}
