package dev.weir.cli.simulation;

import dev.weir.common.cluster.internal.ProgressWitness;
import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.forward.FrameForwarder;
import dev.weir.router.forward.internal.Heartbeats;
import dev.weir.router.otlp.OtlpDecoder;
import dev.weir.router.remotewrite.RemoteWriteDecoder;
import dev.weir.router.remotewrite.Version;
import dev.weir.router.route.Routing;
import java.nio.charset.StandardCharsets;

/** The real decoder, routing and forwarder. */
final class SimulatedRouter extends SimulatedProcess {
  int refusals;
  private boolean followsTakeovers;
  boolean sendsHeartbeats;

  private final Config config;
  private final Network network;
  private final Sabotage sabotage;
  private final RequestWriter request = new RequestWriter();
  private FrameForwarder forwarder;
  private OtlpDecoder decoder;
  private RemoteWriteDecoder writeDecoder;
  private Heartbeats heartbeats;
  private ProgressWitness witness;

  SimulatedRouter(
      World world, String name, Ring ring, Config config, Network network, Sabotage sabotage) {
    super(world, name, ring);
    this.config = config;
    this.network = network;
    this.sabotage = sabotage;
  }

  void followTakeovers() {
    followsTakeovers = true;
    forwarder.followTakeovers();
  }

  long hintedFrames() {
    return forwarder.stats().hintedFrames();
  }

  /** Calls back if, and when, the request is acknowledged. */
  void export(String tenant, byte[] body, Runnable acknowledged) {
    execute(
        life(),
        () -> {
          byte[] tenantBytes = tenant.getBytes(StandardCharsets.UTF_8);
          decoder.decode(body, 0, body.length, tenantBytes, forwarder.ring(), request);
          if (sabotage == Sabotage.NO_DEDUPLICATION) {
            request.requestId(0);
          }
          forward(acknowledged);
        });
  }

  /** As {@link #export}, for remote write. */
  void write(String tenant, byte[] body, Runnable acknowledged) {
    execute(
        life(),
        () -> {
          var envelope = new RemoteWriteDecoder.Envelope(Version.V1, tenant, true);
          writeDecoder.decode(body, body.length, envelope, forwarder.ring(), request);
          forward(acknowledged);
        });
  }

  private void forward(Runnable acknowledged) {
    forwarder.forward(
        request,
        new Forwarder.Outcome() {
          @Override
          public void accepted() {
            acknowledged.run();
          }

          @Override
          public void refused(String reason) {
            refusals++;
          }
        });
  }

  @Override
  void boot() {
    witness = new ProgressWitness(network.transportFor(this), this::millis);
    witness.watchAll(ring);
    forwarder = new FrameForwarder(ring, network.transportFor(this), this::millis);
    forwarder.economise(() -> {});
    Routing routing = new Routing(config, this::millis, new Drops(world.clock));
    decoder = new OtlpDecoder(routing);
    writeDecoder = new RemoteWriteDecoder(routing);
    heartbeats = new Heartbeats(forwarder::ring, network.transportFor(this), this::millis);
    if (followsTakeovers) {
      forwarder.followTakeovers();
    }
  }

  @Override
  void step() {
    forwarder.doWork();
    witness.doWork();
    if (sendsHeartbeats) {
      heartbeats.doWork();
    }
  }

  @Override
  void applyRing() {
    forwarder.ring(ring);
    witness.watchAll(ring);
  }
}
