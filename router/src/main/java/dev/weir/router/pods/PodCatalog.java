package dev.weir.router.pods;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.weir.common.config.PodsConfig;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Settles which pod holds each address, and keeps the directory to that. An address can be handed
 * on before the end of its last pod is reported, so of two that show it the newer holds it.
 */
public final class PodCatalog implements PodObserver {
  private static final Comparator<Pod> AGE =
      Comparator.comparing(Pod::created).thenComparing(Pod::uid);

  private final PodDirectory directory;
  private final PodObserver holders;
  private final Map<String, Pod> byUid = new HashMap<>();
  private final SetMultimap<InetAddress, String> claims = HashMultimap.create();
  private PodsConfig config;

  /** {@code holders} is told of every pod but those that have lost their main address. */
  public PodCatalog(PodsConfig config, PodDirectory directory, PodObserver holders) {
    this.config = config;
    this.directory = directory;
    this.holders = holders;
    directory.serve(config.enrich());
  }

  public synchronized void reload(PodsConfig next) {
    config = next;
    claims.keySet().forEach(this::publish);
    directory.serve(next.enrich());
  }

  public synchronized int size() {
    return byUid.size();
  }

  @Override
  public synchronized void put(Pod pod) {
    Pod before = byUid.put(pod.uid(), pod);
    if (!pod.equals(before)) {
      settle(pod.uid(), claimsOf(before), claimsOf(pod));
    }
  }

  @Override
  public synchronized void remove(String uid) {
    settle(uid, claimsOf(byUid.remove(uid)), List.of());
  }

  private void settle(String uid, List<InetAddress> before, List<InetAddress> after) {
    before.forEach(address -> claims.remove(address, uid));
    after.forEach(address -> claims.put(address, uid));
    Set<InetAddress> touched = new HashSet<>(before);
    touched.addAll(after);
    Set<String> concerned = new HashSet<>(Set.of(uid));
    for (InetAddress address : touched) {
      publish(address);
      concerned.addAll(claims.get(address));
    }
    for (String each : concerned) {
      Pod pod = byUid.get(each);
      if (pod == null || isDisplaced(pod)) {
        holders.remove(each);
      } else {
        holders.put(pod);
      }
    }
  }

  private boolean isDisplaced(Pod pod) {
    List<InetAddress> own = claimsOf(pod);
    return !own.isEmpty() && !holder(own.get(0)).equals(Optional.of(pod));
  }

  private void publish(InetAddress address) {
    directory.put(
        SourceAddress.of(address),
        holder(address)
            .map(pod -> new PodLabels(pod.uid(), pod.chosenLabels(config)))
            .orElse(null));
  }

  private Optional<Pod> holder(InetAddress address) {
    return claims.get(address).stream().map(uid -> Objects.requireNonNull(byUid.get(uid))).max(AGE);
  }

  private static List<InetAddress> claimsOf(@Nullable Pod pod) {
    return pod != null && pod.ownsAddresses() ? pod.addresses() : List.of();
  }
}
