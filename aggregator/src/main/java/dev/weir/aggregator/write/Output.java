package dev.weir.aggregator.write;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.write.http.HttpStoreClient;
import dev.weir.aggregator.write.rollups.RollupSink;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.DestinationStats;
import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.common.config.Config;
import dev.weir.common.config.RemoteWriteConfig;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Where a running aggregator's rollups go: to the configured stores, or else to the page. */
public final class Output implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Output.class);

  private final Clock clock;
  private final RemoteWriter writer;
  private final SenderThread sender;
  private final Optional<RollupSink> page;
  private volatile Map<String, StoreClient> clients;

  private Output(Config config, Disk dataDir, Clock clock, Drops drops) throws IOException {
    this.clock = clock;
    this.clients = clients(config, clock);
    this.writer =
        RemoteWriter.open(
            dataDir,
            fittedTo(dataDir, config.remoteWrite()),
            this::currentClient,
            clock,
            drops,
            ThreadLocalRandom.current().nextLong());
    writer.follow(config);
    this.sender = new SenderThread(writer, clock);
    this.page =
        config.remoteWrite().isEmpty()
            ? Optional.of(new RollupSink(clock, drops, RollupSink.MAX_SERIES, pageKeeps(config)))
            : Optional.empty();
  }

  /** Opens the queues and starts sending. An exception's message is fit to show as it is. */
  public static Output start(Config config, Disk dataDir, Clock clock, Drops drops)
      throws IOException {
    Output output = new Output(config, dataDir, clock, drops);
    if (output.page.isEmpty()) {
      output.sender.start();
    }
    return output;
  }

  public Sink sink() {
    return page.isPresent() ? page.get() : writer;
  }

  /** The text of {@code /rollups}; empty if there are stores. */
  public Optional<String> rollups() {
    return page.map(RollupSink::text);
  }

  /**
   * Returns what takes up each store's new URL, match, timeout, headers, credentials and
   * certificates. Nothing changes until it is run. A change to the {@link #destinations} takes a
   * restart.
   *
   * @throws IOException if a file that the configuration names cannot be used
   */
  public Runnable prepareReload(Config config) throws IOException {
    Map<String, StoreClient> merged = new HashMap<>(clients);
    merged.putAll(clients(config, clock));
    merged.keySet().retainAll(clients.keySet());
    return () -> {
      clients = merged;
      writer.follow(config);
      page.ifPresent(sink -> sink.keepFor(pageKeeps(config)));
    };
  }

  /** The part of {@code remote_write} that is fixed while the process runs. */
  public static Set<Destination> destinations(Config config) {
    return config.remoteWrite().stream().map(Output::destination).collect(Collectors.toSet());
  }

  public List<DestinationStats> stats() {
    return writer.stats();
  }

  /** The size of queues that still hold samples, and that no store is named after. */
  public long orphanedBytes() {
    return writer.orphanedBytes();
  }

  /** False if the sending thread has died. */
  public boolean healthy() {
    return page.isPresent() || sender.alive();
  }

  /**
   * Waits for the queues to empty, but not for a store that is failing, since they are safe on
   * disk. Returns whether they are empty.
   */
  public boolean drain(Duration timeout) {
    return sender.drain(timeout);
  }

  @Override
  public void close() {
    sender.close();
  }

  private StoreClient currentClient(Destination destination) {
    return (request, onResponse) ->
        Objects.requireNonNull(clients.get(destination.name())).send(request, onResponse);
  }

  private static Map<String, StoreClient> clients(Config config, Clock clock) throws IOException {
    Map<String, StoreClient> clients = new HashMap<>();
    for (RemoteWriteConfig store : config.remoteWrite()) {
      clients.put(store.name(), new HttpStoreClient(store, clock));
    }
    return clients;
  }

  /** Together the queues get half of the volume at most, each in proportion to its setting. */
  private static List<Destination> fittedTo(Disk dataDir, List<RemoteWriteConfig> stores) {
    double wanted = stores.stream().mapToDouble(RemoteWriteConfig::maxQueueBytes).sum();
    double fraction = Math.min(1, dataDir.totalBytes() / 2.0 / wanted);
    List<Destination> fitted = new ArrayList<>();
    for (RemoteWriteConfig store : stores) {
      long bytes = (long) (fraction * store.maxQueueBytes());
      if (fraction < 1) {
        LOG.warn(
            "max_queue_bytes of {} is lowered from {} to {}, to fit a volume of {} MiB",
            store.name(),
            store.maxQueueBytes(),
            bytes,
            dataDir.totalBytes() >> 20);
      }
      fitted.add(destination(store, bytes));
    }
    return fitted;
  }

  private static Destination destination(RemoteWriteConfig store) {
    return destination(store, store.maxQueueBytes());
  }

  private static Destination destination(RemoteWriteConfig store, long maxQueueBytes) {
    return new Destination(
        store.name(),
        store.protocol() == RemoteWriteConfig.Protocol.V2,
        store.maxSamplesPerRequest(),
        maxQueueBytes,
        store.maxInFlight());
  }

  /** Long enough for the slowest rule to write a live series again. */
  private static Duration pageKeeps(Config config) {
    return config.staleAfter().plus(config.interval()).plus(config.longestRuleInterval());
  }
}
