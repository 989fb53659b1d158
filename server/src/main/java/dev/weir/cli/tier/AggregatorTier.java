package dev.weir.cli.tier;

import com.google.common.base.Stopwatch;
import dev.weir.aggregator.cold.ChronicleColdStore;
import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.engine.ColdStore;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.aggregator.lease.internal.TakeoverOptions;
import dev.weir.aggregator.node.Node;
import dev.weir.aggregator.node.NodeOptions;
import dev.weir.aggregator.node.NodeRunner;
import dev.weir.aggregator.poison.internal.SetAsideFiles;
import dev.weir.aggregator.write.Output;
import dev.weir.cli.kubernetes.KubernetesMembership;
import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.process.StartupException;
import dev.weir.cli.process.internal.NativeLibraries;
import dev.weir.cli.reload.FixedKey;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.AggregatorConfig;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.ring.Membership;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log, the engine and the output, joined. */
final class AggregatorTier implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(AggregatorTier.class);

  private static final long PROGRAM_BYTES = 48 << 20;
  private static final int MIN_SERIES_BYTES = 40;

  private final String configName;
  private final NodeRunner node;
  private final Engine engine;
  private final Output output;

  private AggregatorTier(String configName, NodeRunner node, Engine engine, Output output) {
    this.engine = engine;
    this.configName = configName;
    this.node = node;
    this.output = output;
  }

  static AggregatorTier start(
      Context context,
      Disk dataDir,
      int index,
      Membership members,
      Transport peers,
      UsagePart usage) {
    Config config = context.config();
    Output output = startOutput(context, dataDir);
    NodeRunner node;
    Engine engine;
    try {
      ColdStore cold = ChronicleColdStore.open(config.dataDir(), config.forgetAfter());
      context.shutdown().add(cold);
      engine = new ShardedEngine(engineOptions(config), cold, context.drops());
      engine.pools(config.pools());
      context.shutdown().add(engine);
      AggregatorMetrics.add(context.metrics(), engine, cold);
      long id = ThreadLocalRandom.current().nextLong() | 1;
      node =
          NodeRunner.start(
              nodeOptions(index, config.aggregator()),
              new Node.Parts(
                  dataDir,
                  engine,
                  cold,
                  output.sink(),
                  peers,
                  context.clock(),
                  context.drops(),
                  id),
              members.current(),
              config.seriesLimits(seriesMemoryBytes()),
              takeoverOptions(config.aggregator(), members));
      NodeRunner started = node;
      usage.reporter.addAggregator(
          () ->
              AggregatorStatus.of(
                  index, engine, started.stats(), started.takeoverStats(), output.stats()),
          () -> AggregatorStatus.overflows(engine));
      usage
          .reporter
          .checks()
          .add(
              findings ->
                  AggregatorStatus.check(
                      index,
                      engine,
                      started.stats(),
                      started.takeoverStats(),
                      output.stats(),
                      context.drops(),
                      findings));
      usage.name("aggregator " + index);
    } catch (IOException e) {
      throw StartupException.cannotUseDataDir(config.dataDir(), e);
    }
    AggregatorTier tier = new AggregatorTier(context.configName(), node, engine, output);
    context.shutdown().add(() -> tier.drain(config.aggregator().shutdownTimeout()));
    members.subscribe(node::ring);
    AggregatorMetrics.add(context.metrics(), node);
    AggregatorMetrics.add(context.metrics(), new SetAsideFiles(dataDir));
    TakeoverMetrics.add(context.metrics(), node);
    return tier;
  }

  Endpoint endpoint() {
    return node;
  }

  @Override
  public boolean ready() {
    return node.ready();
  }

  @Override
  public Optional<String> rollups() {
    return output.rollups();
  }

  @Override
  public Runnable prepare(Config next) {
    try {
      Runnable reloadOutput = output.prepareReload(next);
      return () -> {
        reloadOutput.run();
        node.limits(next.seriesLimits(seriesMemoryBytes()));
        engine.pools(next.pools());
      };
    } catch (IOException e) {
      throw new ConfigException(
          List.of(
              new ConfigProblem(
                  configName,
                  0,
                  "remote_write",
                  String.valueOf(e.getMessage()),
                  "check the files that it names")));
    }
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(
        new FixedKey("data_dir", Config::dataDir),
        new FixedKey("remote_write", Output::destinations),
        new FixedKey("stale_after", Config::staleAfter),
        new FixedKey("forget_after", Config::forgetAfter),
        new FixedKey("gauge_hold", Config::gaugeHold),
        new FixedKey("first_sample_max", Config::firstSampleMax),
        new FixedKey("limits.max_input_series", c -> c.limits().maxInputSeries()),
        new FixedKey("aggregator.shards", c -> c.aggregator().shards()),
        new FixedKey("aggregator.checkpoint_interval", c -> c.aggregator().checkpointInterval()),
        new FixedKey("aggregator.max_log_bytes", c -> c.aggregator().maxLogBytes()),
        new FixedKey("aggregator.max_hint_bytes", c -> c.aggregator().maxHintBytes()),
        new FixedKey("aggregator.handover_timeout", c -> c.aggregator().handoverTimeout()),
        new FixedKey("aggregator.takeover_after", c -> c.aggregator().takeoverAfter()),
        new FixedKey("aggregator.shutdown_timeout", c -> c.aggregator().shutdownTimeout()));
  }

  private void drain(Duration timeout) {
    Stopwatch draining = Stopwatch.createStarted();
    node.stop(timeout);
    Duration left = timeout.minus(draining.elapsed());
    if (!output.drain(left.isNegative() ? Duration.ZERO : left)) {
      LOG.warn("Some samples have not reached the store; they stay queued for the next start");
    }
  }

  private static Output startOutput(Context context, Disk dataDir) {
    if (!context.config().remoteWrite().isEmpty()) {
      NativeLibraries.requireSnappy();
    }
    try {
      Output output = Output.start(context.config(), dataDir, context.clock(), context.drops());
      context.shutdown().add(output);
      AggregatorMetrics.add(context.metrics(), output);
      return output;
    } catch (IOException e) {
      throw new StartupException("remote_write: " + e.getMessage());
    }
  }

  private static EngineOptions engineOptions(Config config) {
    return new EngineOptions(
        config.aggregator().shards(),
        config.staleAfter(),
        config.forgetAfter(),
        config.gaugeHold(),
        config.firstSampleMax(),
        Math.min(config.limits().maxInputSeries(), seriesMemoryBytes() / MIN_SERIES_BYTES));
  }

  /** Half of the heap that the program leaves. The rest is for requests, flushes and garbage. */
  private static long seriesMemoryBytes() {
    long heap = Runtime.getRuntime().maxMemory();
    return Math.max(heap / 8, (heap - PROGRAM_BYTES) / 2);
  }

  private static TakeoverOptions takeoverOptions(AggregatorConfig config, Membership members) {
    if (config.takeoverAfter().isEmpty()) {
      return TakeoverOptions.NEVER;
    }
    if (members.current().size() < TakeoverOptions.MIN_RING_SIZE) {
      LOG.warn("takeover_after does nothing until the ring has three aggregators");
    }
    return TakeoverOptions.of(
        config.takeoverAfter().get().toMillis(),
        members instanceof KubernetesMembership kubernetes ? kubernetes.arbiter() : null);
  }

  private static NodeOptions nodeOptions(int index, AggregatorConfig config) {
    return new NodeOptions(
        index,
        config.checkpointInterval().toMillis(),
        config.maxLogBytes(),
        config.maxHintBytes(),
        config.handoverTimeout().toMillis(),
        config.catchUp().toMillis());
  }
}
