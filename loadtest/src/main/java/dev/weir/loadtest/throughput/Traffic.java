package dev.weir.loadtest.throughput;

import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Sender;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Brings a fleet's reports to a target, which is either sent them or fetches them. */
interface Traffic extends AutoCloseable {
  static Traffic sent(Fleet fleet, Sender sender, Workload work) {
    var generator = new Generator(fleet, List.of(sender), work.pace());
    return new Sent(generator, work.protocol != Protocol.STATSD);
  }

  /** The count of samples and the latencies start afresh. */
  void beginPhase();

  /** Returns once every pod has reported one more time. */
  void round();

  long phaseSamples();

  default long resends() {
    return 0;
  }

  /** Null where nothing is acknowledged. */
  default @Nullable Histogram takeAckMicros() {
    return null;
  }

  @Override
  void close();

  /** What a generator sends. */
  record Sent(Generator generator, boolean acknowledged) implements Traffic {
    @Override
    public void beginPhase() {
      generator.beginPhase();
    }

    @Override
    public void round() {
      generator.round();
    }

    @Override
    public long phaseSamples() {
      return generator.phaseSamples();
    }

    @Override
    public long resends() {
      return generator.resends();
    }

    @Override
    public @Nullable Histogram takeAckMicros() {
      return acknowledged ? generator.takeAckMicros() : null;
    }

    @Override
    public void close() {
      generator.close();
    }
  }
}
