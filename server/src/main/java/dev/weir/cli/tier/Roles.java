package dev.weir.cli.tier;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.FileDisk;
import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.process.Role;
import dev.weir.cli.process.StartupException;
import dev.weir.common.cluster.LocalTransport;
import dev.weir.common.cluster.Transport;
import dev.weir.common.cluster.internal.ProgressWitness;
import dev.weir.common.config.Address;
import dev.weir.common.config.KubernetesConfig.StatefulSet;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.ring.Membership;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.AgentThread;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ways to put the tiers into a process. */
public final class Roles {
  private static final Logger LOG = LoggerFactory.getLogger(Roles.class);
  private static final long WITNESS_STEP_MILLIS = 250;
  private static final Transport NO_PEERS =
      (address, message, length, timeoutMillis, reply) -> reply.failed("weir run has no peers");

  private Roles() {}

  public static Role both() {
    return new Role("router and aggregator", Roles::startBoth);
  }

  public static Role router() {
    return new Role(
        "router",
        context ->
            statefulSet(context)
                .map(set -> startRouter(context, set))
                .orElseGet(() -> startRouter(context)));
  }

  public static Role aggregator(int index) {
    return new Role(
        "aggregator " + index,
        context ->
            statefulSet(context)
                .map(set -> startAggregator(context, index, set))
                .orElseGet(() -> startAggregator(context, index)));
  }

  public static Role gateway() {
    return new Role("query gateway", context -> List.of(GatewayTier.start(context, Heap.BYTES)));
  }

  private static Optional<StatefulSet> statefulSet(Context context) {
    return context.config().kubernetes().statefulSet();
  }

  private static List<Part> startBoth(Context context) {
    if (!context.config().aggregators().isEmpty() || statefulSet(context).isPresent()) {
      LOG.warn("weir run is its own only aggregator, and does not use the configured ring");
    }
    Membership alone = ListedMembership.alone();
    LateEndpoint endpoint = new LateEndpoint();
    Transport local = new LocalTransport(endpoint);
    UsagePart usage = UsagePart.start(context, alone, local);
    Disk dataDir = lockDataDir(context);
    AggregatorTier aggregator = AggregatorTier.start(context, dataDir, 0, alone, NO_PEERS, usage);
    endpoint.open(usage.keepBeside(aggregator.endpoint(), dataDir));
    // The aggregator's series may take up to half, and a gateway fills about half of its part.
    long forGateway = context.config().query().store().isPresent() ? Heap.BYTES / 4 : 0;
    long forRouting = Heap.BYTES / 5 * 2 - forGateway / 2;
    return List.of(
        usage,
        aggregator,
        RouterTier.start(context, alone, local, usage, forRouting, /* replaceable= */ false),
        GatewayTier.startIfConfigured(context, forGateway));
  }

  private static List<Part> startRouter(Context context) {
    var members = new ListedMembership(context.configName(), context.config());
    var link = new ClusterLink(context);
    return joined(members, route(context, link, members));
  }

  private static List<Part> startRouter(Context context, StatefulSet set) {
    var link = new ClusterLink(context);
    var watched = WatchedMembership.start(context, set);
    return joined(watched, route(context, link, watched.members()));
  }

  private static List<Part> route(Context context, ClusterLink link, Membership members) {
    Transport transport = link.connect();
    UsagePart usage = UsagePart.start(context, members, transport);
    startWitness(context, transport, members, ProgressWitness::watchAll);
    return List.of(
        link,
        usage,
        RouterTier.start(context, members, transport, usage, Heap.BYTES, /* replaceable= */ true));
  }

  private static List<Part> joined(Part first, List<Part> middle, Part... last) {
    return Stream.of(List.of(first), middle, List.of(last)).flatMap(List::stream).toList();
  }

  private static List<Part> startAggregator(Context context, int index) {
    var members = new ListedMembership(context.configName(), context.config());
    Disk dataDir = lockDataDir(context);
    Address address = addressOf(context, index, dataDir);
    String key = "aggregators[" + index + "]";
    var link = new ClusterLink(context);
    List<Part> aggregator = serveAggregator(context, link, dataDir, index, members, key, address);
    return joined(members, aggregator, new OwnEntry(key, index, address));
  }

  private static List<Part> startAggregator(Context context, int index, StatefulSet set) {
    String key = "kubernetes.aggregator_address";
    Address address;
    try {
      address = Address.parse(set.address(index));
    } catch (InvalidValueException e) {
      throw new StartupException(key + " gives " + set.address(index) + ", which is no address");
    }
    Disk dataDir = lockDataDir(context);
    var watched = WatchedMembership.start(context, set);
    var link = new ClusterLink(context);
    List<Part> aggregator =
        serveAggregator(context, link, dataDir, index, watched.members(), key, address);
    // The first step of a shutdown: a scale-down's SIGTERM can overtake its watch event.
    context.shutdown().add(watched.members()::refresh);
    return joined(watched, aggregator);
  }

  private static List<Part> serveAggregator(
      Context context,
      ClusterLink link,
      Disk dataDir,
      int index,
      Membership members,
      String key,
      Address address) {
    // Started before the node and so closed after it: peers still call while it drains.
    LateEndpoint endpoint = new LateEndpoint();
    link.serve(key, address, endpoint);
    Transport peers = link.connect();
    startWitness(context, peers, members, (witness, ring) -> witness.watchPeers(ring, index));
    UsagePart usage = UsagePart.start(context, members, peers);
    AggregatorTier aggregator =
        AggregatorTier.start(context, dataDir, index, members, peers, usage);
    endpoint.open(usage.keepBeside(aggregator.endpoint(), dataDir));
    return List.of(link, usage, aggregator);
  }

  private static void startWitness(
      Context context,
      Transport transport,
      Membership members,
      BiConsumer<ProgressWitness, Ring> watch) {
    ProgressWitness witness = new ProgressWitness(transport, context.clock());
    watch.accept(witness, members.current());
    members.subscribe(ring -> watch.accept(witness, ring));
    AgentThread thread = new AgentThread("weir-witness", witness, WITNESS_STEP_MILLIS);
    thread.start();
    context.shutdown().add(thread);
  }

  private static Disk lockDataDir(Context context) {
    try {
      FileDisk disk = FileDisk.open(context.config().dataDir());
      context.shutdown().add(disk);
      return disk;
    } catch (IOException e) {
      throw StartupException.cannotUseDataDir(context.config().dataDir(), e);
    }
  }

  private static Address addressOf(Context context, int index, Disk dataDir) {
    List<Address> listed = context.config().aggregators();
    try {
      return ClusterAddress.of(index, listed, dataDir)
          .orElseThrow(
              () ->
                  ListedMembership.mistake(
                      context.configName(),
                      "has no entry for --index " + index,
                      "add one, or use an index from 0 to " + (listed.size() - 1)));
    } catch (IOException e) {
      throw StartupException.cannotUseDataDir(context.config().dataDir(), e);
    }
  }
}
