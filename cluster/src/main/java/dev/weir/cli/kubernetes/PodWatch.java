package dev.weir.cli.kubernetes;

import com.google.gson.JsonObject;
import dev.weir.common.config.KubernetesConfig.Api;
import dev.weir.common.config.PodsConfig.Scope;
import dev.weir.router.pods.Pod;
import dev.weir.router.pods.PodObserver;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Tells an observer of the pods in a scope. While the API server is away, what it knows stays. */
public final class PodWatch implements AutoCloseable {
  private static final Duration FIRST_LIST_TIMEOUT = Duration.ofSeconds(5);

  private final List<ListWatch<Pod>> watches;

  private PodWatch(ApiServer server, Scope scope, PodObserver observer) {
    Map<String, String> selectors = new HashMap<>();
    scope.node().ifPresent(node -> selectors.put("fieldSelector", "spec.nodeName=" + node));
    scope.selector().ifPresent(selector -> selectors.put("labelSelector", selector));
    // A watch for each namespace, so that roles in those are enough.
    List<String> paths =
        scope.namespaces().isEmpty()
            ? List.of("/api/v1/pods")
            : scope.namespaces().stream()
                .distinct()
                .map(name -> "/api/v1/namespaces/" + name + "/pods")
                .toList();
    watches =
        paths.stream()
            .map(path -> new WatchedObjects(path, selectors))
            .map(
                selection ->
                    new ListWatch<>(
                        server, selection, ListWatch.Timing.USUAL, new Follower(observer)))
            .toList();
    watches.forEach(ListWatch::start);
  }

  /**
   * Waits a few seconds at most for the first list, so that a new router's first series have their
   * labels.
   *
   * @param api empty for that of this pod
   */
  public static PodWatch start(Optional<Api> api, Scope scope, PodObserver observer)
      throws IOException {
    ApiServer server = ApiServer.at(api.isPresent() ? api.get() : InCluster.api(System.getenv()));
    PodWatch watch = new PodWatch(server, scope, observer);
    var unused = watch.watches.stream().allMatch(each -> each.listAfresh(FIRST_LIST_TIMEOUT));
    return watch;
  }

  /** Whether the observer is up to date. */
  public boolean isCurrent() {
    return watches.stream().allMatch(watch -> watch.trouble().isEmpty());
  }

  @Override
  public void close() {
    watches.forEach(ListWatch::close);
  }

  private static final class Follower implements ListWatch.Observer<Pod> {
    private final PodObserver observer;
    private final Set<String> known = new HashSet<>();

    Follower(PodObserver observer) {
      this.observer = observer;
    }

    @Override
    public Pod read(JsonObject object) {
      return PodJson.read(object);
    }

    @Override
    public void listed(List<Pod> pods) {
      Set<String> listed = pods.stream().map(Pod::uid).collect(Collectors.toSet());
      List<String> gone = known.stream().filter(uid -> !listed.contains(uid)).toList();
      known.retainAll(listed);
      known.addAll(listed);
      observer.replace(gone, pods);
    }

    @Override
    public void changed(Pod pod) {
      known.add(pod.uid());
      observer.put(pod);
    }

    @Override
    public void deleted(Pod pod) {
      known.remove(pod.uid());
      observer.remove(pod.uid());
    }
  }
}
