package dev.weir.aggregator.write;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.encode.BatchEncoder;
import dev.weir.aggregator.write.queue.DiskQueue;
import dev.weir.aggregator.write.queue.FlushWriter;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.Sender;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One destination's encoders, queue and sender. */
final class DestinationPipeline {
  final DiskQueue queue;
  final Sender sender;
  final Destination destination;
  private final Clock clock;
  private final List<BatchEncoder> encoders = new ArrayList<>();

  DestinationPipeline(Destination destination, DiskQueue queue, Sender sender, Clock clock) {
    this.destination = destination;
    this.queue = queue;
    this.sender = sender;
    this.clock = clock;
  }

  Flush begin(long flushId, List<String> replicaLabels) {
    FlushWriter file = queue.begin(flushId);
    return new Flush() {
      private int taken;

      @Override
      public SeriesWriter writer() {
        if (taken == encoders.size()) {
          encoders.add(new BatchEncoder(destination.maxSamplesPerRequest(), destination.v2()));
        }
        BatchEncoder encoder = encoders.get(taken++);
        encoder.separateReplicas(replicaLabels);
        encoder.begin(file, clock.millis());
        return encoder;
      }

      @Override
      public void commit() throws IOException {
        encoders.subList(0, taken).forEach(BatchEncoder::finish);
        file.commit(clock.millis());
      }
    };
  }
}
