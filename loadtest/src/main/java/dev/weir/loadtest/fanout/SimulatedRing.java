package dev.weir.loadtest.fanout;

import com.google.protobuf.ByteString;
import dev.weir.common.brief.internal.Dictionary;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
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

  private static Reply replyTo(Call call, StreamObserver<Answer> answers) {
    return new Reply() {
      @Override
      public void succeeded(byte[] answer) {
        answers.onNext(
            Answer.newBuilder().setId(call.getId()).setReply(ByteString.copyFrom(answer)).build());
      }

      @Override
      public void failed(String reason) {
        answers.onNext(Answer.newBuilder().setId(call.getId()).setRefusal(reason).build());
      }
    };
  }

  private final class Aggregator extends ClusterGrpc.ClusterImplBase {
    private final int index;
    private final SlotSet slots;
    private final Dictionary dictionary = new Dictionary();

    Aggregator(int index) {
      this.index = index;
      slots = SlotSet.ownedBy(index, size);
    }

    private void take(byte[] message, Reply reply) {
      ByteReader in = new ByteReader(message);
      MessageKind kind = MessageKind.read(in);
      tally.count(kind, message.length);
      if (kind == MessageKind.BRIEF) {
        dictionary.take(in, Integer.MAX_VALUE, this::takeFrames, reply);
      } else if (kind == MessageKind.SAMPLES) {
        takeFrames(message, in.position(), in.remaining(), reply);
      } else {
        Receipt.logged(reply);
      }
    }

    private void takeFrames(byte[] frames, int offset, int length, Reply reply) {
      tally.read(index, slots, new ByteReader(frames, offset, length));
      Receipt.logged(reply);
    }

    @Override
    public StreamObserver<Call> exchange(StreamObserver<Answer> answers) {
      return new StreamObserver<>() {
        @Override
        public void onNext(Call call) {
          take(call.getMessage().toByteArray(), replyTo(call, answers));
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
