package dev.weir.router.pods;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import java.util.Map;

/** The labels that a pod's series get. Never changed, so safe on any thread. */
public final class PodLabels {
  /** Of a sender that is no known pod. Its hashes are 0. */
  public static final PodLabels NONE = new PodLabels();

  private final Labels labels = new Labels();
  private final long identity;
  private final long version;

  private PodLabels() {
    identity = 0;
    version = 0;
  }

  public PodLabels(String uid, Map<String, String> values) {
    values.forEach(labels::put);
    identity = Hashes.of(uid.getBytes(UTF_8));
    version = Hashes.combine(identity, Hashes.of(labels.toString().getBytes(UTF_8))) | 1;
  }

  /** To be read only. */
  public Labels labels() {
    return labels;
  }

  /** Tells this pod's input series from those of others, whatever their labels. */
  public long identity() {
    return identity;
  }

  /** Differs between pods, and changes with the labels. */
  public long version() {
    return version;
  }
}
