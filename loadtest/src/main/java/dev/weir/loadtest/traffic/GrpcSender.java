package dev.weir.loadtest.traffic;

import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import io.grpc.CallOptions;
import io.grpc.Codec;
import io.grpc.Compressor;
import io.grpc.CompressorRegistry;
import io.grpc.KnownLength;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.ClientCalls;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** OTLP over gRPC, from bytes that are already encoded. */
final class GrpcSender implements Sender {
  private static final int TIMEOUT_SECONDS = 30;
  private static final Set<Code> RETRIES =
      EnumSet.of(
          Code.CANCELLED,
          Code.DEADLINE_EXCEEDED,
          Code.ABORTED,
          Code.OUT_OF_RANGE,
          Code.UNAVAILABLE,
          Code.DATA_LOSS);
  private static final MethodDescriptor<byte[], byte[]> EXPORT =
      MethodDescriptor.newBuilder(new RawBytes(), new RawBytes())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("opentelemetry.proto.collector.metrics.v1.MetricsService/Export")
          .build();

  /** Whether requests travel gzipped, and if so whether they come that way. */
  enum Gzip {
    NONE,
    TO_DO,
    DONE
  }

  private final ManagedChannel channel;
  private final CallOptions compression;

  GrpcSender(int port, Gzip gzip) {
    compression =
        gzip == Gzip.NONE ? CallOptions.DEFAULT : CallOptions.DEFAULT.withCompression("gzip");
    var compressors = CompressorRegistry.newEmptyInstance();
    compressors.register(gzip == Gzip.DONE ? new AlreadyGzipped() : new Codec.Gzip());
    channel =
        NettyChannelBuilder.forAddress(Loopback.socketAddress(port))
            .usePlaintext()
            .compressorRegistry(compressors)
            .disableRetry()
            .build();
  }

  @Override
  public void send(byte[] request) throws IOException {
    CallOptions options = compression.withDeadlineAfter(TIMEOUT_SECONDS, TimeUnit.SECONDS);
    try {
      ClientCalls.blockingUnaryCall(channel, EXPORT, options, request);
    } catch (StatusRuntimeException e) {
      if (RETRIES.contains(e.getStatus().getCode())) {
        throw new IOException(e.getMessage(), e);
      }
      throw new RunFailure("a request was refused for good", e);
    }
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private static final class AlreadyGzipped implements Compressor {
    @Override
    public String getMessageEncoding() {
      return "gzip";
    }

    @Override
    public OutputStream compress(OutputStream out) {
      return out;
    }
  }

  private static final class RawBytes implements MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] value) {
      return new SizedStream(value);
    }

    @Override
    public byte[] parse(InputStream stream) {
      try {
        return stream.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Spares gRPC a copy that it would make to learn the length. */
  private static final class SizedStream extends ByteArrayInputStream implements KnownLength {
    SizedStream(byte[] bytes) {
      super(bytes);
    }
  }
}
