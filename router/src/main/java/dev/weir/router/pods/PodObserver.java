package dev.weir.router.pods;

import java.util.List;

/** Is told of pods as they come, change and go. */
public interface PodObserver {
  void put(Pod pod);

  /** The pod need not be known. */
  void remove(String uid);

  /** Several changes at once, as a fresh list shows them. */
  default void replace(List<String> goneUids, List<Pod> pods) {
    goneUids.forEach(this::remove);
    pods.forEach(this::put);
  }
}
