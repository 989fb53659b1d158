package dev.weir.loadtest.fanout;

import com.google.protobuf.ByteString;
import dev.weir.common.ring.SlotSet;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.proto.cluster.Answer;
import dev.weir.proto.cluster.Call;
import dev.weir.proto.cluster.ClusterGrpc;
import io.grpc.Server;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Aggregators that count what they are sent and acknowledge it at once, each on its own port. */
final class SimulatedRing implements AutoCloseable {
  private final int size;
  private final List<Server> servers = new ArrayList<>();
  private volatile Tally tally;

  SimulatedRing(int size) {
    this.size = size;
    tally = new Tally(size);
  }

  /** Opens the ports, and returns their addresses in ring order. */
  List<String> start() {
    try {
      for (int index = 0; index < size; index++) {
        servers.add(
            NettyServerBuilder.forAddress(Loopback.socketAddress(0))
                .directExecutor()
                .maxInboundMessageSize(Integer.MAX_VALUE)
                .permitKeepAliveTime(1, TimeUnit.SECONDS)
                .addService(new Aggregator(index))
                .build()
                .start());
      }
    } catch (IOException e) {
      throw new RunFailure("cannot open port " + servers.size() + " of " + size, e);
    }
    return servers.stream().map(server -> Loopback.address(server.getPort())).toList();
  }

  /** What arrives from here on goes into the tally that this returns. */
  Tally newTally() {
    var fresh = new Tally(size);
    tally = fresh;
    return fresh;
  }

  @Override
  public void close() {
    servers.forEach(Server::shutdownNow);
  }

  private final class Aggregator extends ClusterGrpc.ClusterImplBase {
    private final int index;
    private final SlotSet slots;

    Aggregator(int index) {
      this.index = index;
      slots = SlotSet.ownedBy(index, size);
    }

    @Override
    public StreamObserver<Call> exchange(StreamObserver<Answer> answers) {
      return new StreamObserver<>() {
        @Override
        public void onNext(Call call) {
          tally.read(index, slots, call.getMessage().toByteArray());
          answers.onNext(
              Answer.newBuilder().setId(call.getId()).setReply(ByteString.EMPTY).build());
        }

        @Override
        public void onError(Throwable broken) {
          // The router opens another stream, and anything lost shows in the tally.
        }

        @Override
        public void onCompleted() {
          answers.onCompleted();
        }
      };
    }
  }
}
