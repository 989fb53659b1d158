package dev.weir.router.discovery;

import dev.weir.router.pods.Pod;
import dev.weir.router.pods.PodObserver;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Makes a roster of the routers' pods that are ready. For one thread. */
public final class ReadyRouters implements PodObserver {
  private final String self;
  private final Consumer<Roster> listener;
  private final Map<String, String> namesByUid = new HashMap<>();

  public ReadyRouters(String self, Consumer<Roster> listener) {
    this.self = self;
    this.listener = listener;
  }

  @Override
  public void put(Pod pod) {
    replace(List.of(), List.of(pod));
  }

  @Override
  public void remove(String uid) {
    replace(List.of(uid), List.of());
  }

  /** As one step: a roster of half the routers would give this one targets of the others. */
  @Override
  public void replace(List<String> goneUids, List<Pod> pods) {
    goneUids.forEach(namesByUid::remove);
    for (Pod pod : pods) {
      if (pod.ready()) {
        namesByUid.put(pod.uid(), pod.name());
      } else {
        namesByUid.remove(pod.uid());
      }
    }
    listener.accept(new Roster(self, Set.copyOf(namesByUid.values())));
  }
}
