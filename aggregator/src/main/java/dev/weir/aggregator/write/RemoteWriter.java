package dev.weir.aggregator.write;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.write.queue.Backlog;
import dev.weir.aggregator.write.queue.DiskQueue;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.DestinationStats;
import dev.weir.aggregator.write.send.Sender;
import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.common.config.Config;
import dev.weir.common.config.RemoteWriteConfig;
import dev.weir.common.drop.Drops;
import dev.weir.common.labels.Labels;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Queues each flush for every destination, and as an agent delivers the queues. It has no thread of
 * its own: one may flush while another steps it.
 */
public final class RemoteWriter implements Sink, Agent {
  private static final Logger LOG = LoggerFactory.getLogger(RemoteWriter.class);
  private static final String DIRECTORY = "queues";

  private final List<DestinationPipeline> pipelines = new ArrayList<>();
  private final Drops drops;
  private volatile Map<String, Predicate<Labels>> matches = Map.of();
  private volatile List<String> replicaLabels = List.of();
  private long orphanedBytes;
  private long orphansLastFlushId;
  private volatile Runnable onWork = () -> {};

  private RemoteWriter(Drops drops) {
    this.drops = drops;
  }

  /** Opens the queues under the data directory. The seed drives the jitter of retries. */
  public static RemoteWriter open(
      Disk dataDir,
      List<Destination> destinations,
      Function<Destination, StoreClient> clients,
      Clock clock,
      Drops drops,
      long seed)
      throws IOException {
    RemoteWriter writer = new RemoteWriter(drops);
    Disk queues = dataDir.directory(DIRECTORY);
    Set<String> unclaimed = new TreeSet<>(queues.list());
    SplittableRandom random = new SplittableRandom(seed);
    for (Destination destination : destinations) {
      unclaimed.remove(destination.name());
      DiskQueue queue = DiskQueue.open(queues.directory(destination.name()), drops);
      StoreClient client = writer.waking(clients.apply(destination));
      Sender sender = new Sender(destination, queue, client, clock, drops, random.split());
      writer.pipelines.add(new DestinationPipeline(destination, queue, sender, clock));
    }
    for (String name : unclaimed) {
      writer.reportOrphan(queues, name);
    }
    return writer;
  }

  /** Names what to call, on any thread, when {@link #doWork} has something new to do. */
  public void onWork(Runnable wake) {
    onWork = wake;
  }

  /**
   * From the next flush on, each store gets what its {@code match} asks for. Safe on any thread.
   */
  void follow(Config config) {
    Map<String, Predicate<Labels>> next = new HashMap<>(matches);
    for (RemoteWriteConfig store : config.remoteWrite()) {
      next.compute(store.name(), (name, before) -> store.match().isEmpty() ? null : store::takes);
    }
    matches = next;
    replicaLabels = config.replicas().labels();
  }

  @Override
  public Flush begin(long flushId) {
    Map<String, Predicate<Labels>> matchesNow = matches;
    Map<DestinationPipeline, Flush> flushes = new LinkedHashMap<>();
    for (DestinationPipeline pipeline : pipelines) {
      if (flushId > pipeline.queue.backlog().lastFlushId()) {
        flushes.put(pipeline, pipeline.begin(flushId, replicaLabels));
      }
    }
    return new Flush() {
      @Override
      public SeriesWriter writer() {
        List<FanOut.Branch> branches = new ArrayList<>();
        for (DestinationPipeline pipeline : pipelines) {
          Flush flush = flushes.get(pipeline);
          branches.add(
              new FanOut.Branch(
                  flush == null ? null : flush.writer(),
                  matchesNow.get(pipeline.destination.name())));
        }
        return FanOut.of(branches, drops);
      }

      @Override
      public void commit() throws IOException {
        try {
          for (Flush flush : flushes.values()) {
            flush.commit();
          }
        } finally {
          onWork.run();
        }
      }
    };
  }

  /** A flush without samples leaves no trace, and does not count. */
  @Override
  public long lastFlushId() {
    long last = orphansLastFlushId;
    for (DestinationPipeline pipeline : pipelines) {
      last = Math.max(last, pipeline.queue.backlog().lastFlushId());
    }
    return last;
  }

  @Override
  public Set<String> undelivered(long flushId) {
    Set<String> names = new TreeSet<>();
    for (DestinationPipeline pipeline : pipelines) {
      pipeline.sender.addUndelivered(flushId, names);
    }
    return names;
  }

  @Override
  public void holdBack(Map<String, Long> firstFlushIdByLane) {
    Map<String, Long> holds = Map.copyOf(firstFlushIdByLane);
    pipelines.forEach(pipeline -> pipeline.sender.holdBack(holds));
    onWork.run();
  }

  @Override
  public void fence(BooleanSupplier mayWrite) {
    pipelines.forEach(pipeline -> pipeline.sender.fence(mayWrite));
  }

  @Override
  public void discardThrough(long flushId) {
    pipelines.forEach(pipeline -> pipeline.sender.discardThrough(flushId));
  }

  @Override
  public int doWork() {
    int work = 0;
    for (DestinationPipeline pipeline : pipelines) {
      work += pipeline.sender.doWork();
    }
    return work;
  }

  /** Safe on any thread. */
  public List<DestinationStats> stats() {
    return pipelines.stream().map(pipeline -> pipeline.sender.stats()).toList();
  }

  /** The size of queues that still hold samples, and that no destination is named after. */
  public long orphanedBytes() {
    return orphanedBytes;
  }

  boolean isEmpty() {
    return pipelines.stream().allMatch(pipeline -> pipeline.queue.backlog().samples() == 0);
  }

  /** For the thread that steps it: when a retry is next due, or {@link Long#MAX_VALUE}. */
  long nextDueMillis() {
    long due = Long.MAX_VALUE;
    for (DestinationPipeline pipeline : pipelines) {
      due = Math.min(due, pipeline.sender.nextDueMillis());
    }
    return due;
  }

  /** For the thread that steps it: whether any request is out that may well succeed. */
  boolean awaitsFirstAnswer() {
    return pipelines.stream().anyMatch(pipeline -> pipeline.sender.awaitsFirstAnswer());
  }

  private StoreClient waking(StoreClient client) {
    return (request, onResponse) -> client.send(request, onResponse.andThen(done -> onWork.run()));
  }

  private void reportOrphan(Disk queues, String name) {
    try {
      Backlog backlog = DiskQueue.open(queues.directory(name), drops).backlog();
      orphanedBytes += backlog.bytes();
      orphansLastFlushId = Math.max(orphansLastFlushId, backlog.lastFlushId());
      if (backlog.samples() > 0) {
        LOG.warn(
            "{} holds {} unsent samples for a store that is no longer configured. To send them,"
                + " give a remote_write entry \"name: {}\"; to give them up, delete the directory.",
            queues.describe(name),
            backlog.samples(),
            name);
      }
    } catch (IOException e) {
      LOG.warn("{} is not a queue that can be read: {}", queues.describe(name), e.toString());
    }
  }
}
