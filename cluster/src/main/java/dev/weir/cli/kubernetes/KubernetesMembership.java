package dev.weir.cli.kubernetes;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.gson.JsonObject;
import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.config.KubernetesConfig.Api;
import dev.weir.common.config.KubernetesConfig.StatefulSet;
import dev.weir.common.ring.Membership;
import dev.weir.common.ring.Ring;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ring that a StatefulSet's replica count gives. When it gives none, the last one stays. */
public final class KubernetesMembership implements Membership, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KubernetesMembership.class);
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration FIRST_RING_TIMEOUT = Duration.ofSeconds(25);

  private final StatefulSet set;
  private final LeaseArbiter arbiter;
  private final SavedRingSize note;
  private final ListWatch<Replicas> watch;
  private final CountDownLatch firstRing = new CountDownLatch(1);
  private final List<Consumer<Ring>> listeners = new ArrayList<>();
  private volatile @Nullable Ring ring;
  private volatile Optional<String> flaw = Optional.empty();

  KubernetesMembership(ApiServer server, StatefulSet set, Path dataDir, ListWatch.Timing timing) {
    this.set = set;
    this.arbiter = new LeaseArbiter(server, set);
    this.note = new SavedRingSize(dataDir, set);
    // A role that names one object admits a list only with this selector.
    WatchedObjects selection =
        new WatchedObjects(
            "/apis/apps/v1/namespaces/" + set.namespace() + "/statefulsets",
            Map.of("fieldSelector", "metadata.name=" + set.name()));
    this.watch = new ListWatch<>(server, selection, timing, new Follower());
  }

  /**
   * Returns once there is a ring, from the API server or else from the note in {@code dataDir}.
   *
   * @param api empty for that of this pod
   * @throws IOException with a plain reason, when there is neither
   */
  public static KubernetesMembership start(Optional<Api> api, StatefulSet set, Path dataDir)
      throws IOException {
    ApiServer server = ApiServer.at(api.isPresent() ? api.get() : InCluster.api(System.getenv()));
    var members = new KubernetesMembership(server, set, dataDir, ListWatch.Timing.USUAL);
    members.awaitRing(READ_TIMEOUT, FIRST_RING_TIMEOUT);
    return members;
  }

  void awaitRing(Duration withNote, Duration withoutNote) throws IOException {
    Optional<Integer> noted = note.read();
    watch.start();
    Duration patience = noted.isPresent() ? withNote : withoutNote;
    if (Uninterruptibles.awaitUninterruptibly(firstRing, patience)) {
      return;
    }
    String why = trouble().orElse("it was not read in time");
    if (noted.isEmpty()) {
      close();
      throw new IOException(why);
    }
    synchronized (this) {
      if (ring == null) {
        LOG.warn("Starting with the last ring, of {}. {} gives none: {}", noted.get(), set, why);
        ring = ringOf(noted.get());
      }
    }
  }

  @Override
  public Ring current() {
    return Objects.requireNonNull(ring);
  }

  /** Also tells it of the current ring, which may have changed since the caller last asked. */
  @Override
  public synchronized void subscribe(Consumer<Ring> listener) {
    listeners.add(listener);
    listener.accept(current());
  }

  /** The members' Leases. It makes no call until it is used. */
  public Arbiter arbiter() {
    return arbiter;
  }

  /** Why the ring may be out of date. */
  public Optional<String> trouble() {
    return watch.trouble().or(() -> flaw);
  }

  /** Asks the API server now, and tells the listeners before it returns. Takes seconds at most. */
  public void refresh() {
    refresh(READ_TIMEOUT);
  }

  void refresh(Duration timeout) {
    if (!watch.listAfresh(timeout)) {
      LOG.warn("{} could not be read afresh; going by the last ring, of {}", set, current().size());
    }
  }

  @Override
  public void close() {
    watch.close();
    arbiter.close();
  }

  private synchronized void resize(int size) {
    Ring before = ring;
    if (before != null && before.size() == size) {
      return;
    }
    LOG.info("The ring has {} aggregators, from {}", size, set);
    note.write(size);
    Ring next = ringOf(size);
    ring = next;
    listeners.forEach(listener -> listener.accept(next));
  }

  private Ring ringOf(int size) {
    return new Ring(IntStream.range(0, size).mapToObj(set::address).toList());
  }

  private void noteFlaw(Optional<String> found) {
    if (found.isPresent() && !found.equals(flaw)) {
      LOG.warn("{} gives no ring, so the last one stays: {}", set, found.get());
    }
    flaw = found;
  }

  private final class Follower implements ListWatch.Observer<Replicas> {
    private static final Optional<String> MISSING = Optional.of("it does not exist");

    @Override
    public Replicas read(JsonObject object) {
      return Replicas.of(object);
    }

    @Override
    public void listed(List<Replicas> found) {
      if (found.isEmpty()) {
        noteFlaw(MISSING);
      } else {
        changed(found.get(0));
      }
    }

    @Override
    public void changed(Replicas replicas) {
      noteFlaw(replicas.flaw());
      if (replicas.flaw().isEmpty()) {
        resize(replicas.count());
        firstRing.countDown();
      }
    }

    @Override
    public void deleted(Replicas last) {
      noteFlaw(MISSING);
    }
  }
}
