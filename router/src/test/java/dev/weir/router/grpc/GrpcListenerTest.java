package dev.weir.router.grpc;

import static dev.weir.router.net.Waiting.PATIENCE;
import static dev.weir.router.net.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.rpc.RetryInfo;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.net.Network;
import dev.weir.router.pods.SourceAddress;
import dev.weir.router.request.Admission;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.Compressors;
import dev.weir.router.request.FakeReceiver;
import dev.weir.router.request.Refusal;
import dev.weir.router.request.Tenants;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptors;
import io.grpc.Compressor;
import io.grpc.CompressorRegistry;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceResponse;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GrpcListenerTest {
  private static final int LIMIT = 1 << 20;
  private static final MethodDescriptor<ExportMetricsServiceRequest, ExportMetricsServiceResponse>
      EXPORT =
          MethodDescriptor.newBuilder(
                  ProtoUtils.marshaller(ExportMetricsServiceRequest.getDefaultInstance()),
                  ProtoUtils.marshaller(ExportMetricsServiceResponse.getDefaultInstance()))
              .setType(MethodDescriptor.MethodType.UNARY)
              .setFullMethodName("opentelemetry.proto.collector.metrics.v1.MetricsService/Export")
              .build();

  private final FakeReceiver receiver = new FakeReceiver();
  private final Drops drops = new Drops(Clock.SYSTEM);
  private final BodyPool bodies = new BodyPool(LIMIT, 4L * LIMIT);
  private final Network network = new Network(1, 100);
  private final CompressorRegistry compressors = CompressorRegistry.newEmptyInstance();
  private CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(PATIENCE);
  private GrpcListener listener;
  private ManagedChannel channel;

  private void start(Duration readTimeout) throws IOException {
    Admission admission =
        new Admission(Tenants.FROM_HEADER, bodies, drops, readTimeout, PATIENCE, PATIENCE);
    listener =
        new GrpcListener(
            network, new InetSocketAddress("127.0.0.1", 0), Optional.empty(), admission, receiver);
    channel =
        NettyChannelBuilder.forAddress(listener.address())
            .usePlaintext()
            .compressorRegistry(compressors)
            .build();
  }

  @AfterEach
  void stop() throws InterruptedException {
    channel.shutdownNow();
    listener.beginDrain();
    listener.awaitDrained(PATIENCE);
    network.close();
    assertThat(bodies.inFlightBytes()).isZero();
  }

  @Test
  void theMessageAndItsTenantReachTheReceiver() throws Exception {
    start(PATIENCE);

    assertThat(export(as("red"), request(300_000)).hasPartialSuccess()).isFalse();
    assertThat(receiver.last().tenant()).isEqualTo("red");
    assertThat(receiver.last().source())
        .isEqualTo(SourceAddress.of(InetAddress.getLoopbackAddress()));
    assertThat(receiver.last().body()).isEqualTo(request(300_000).toByteArray());
    assertThat(network.connections()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"GZIP", "ZSTD", "SNAPPY_FRAMED", "SNAPPY_BLOCK"})
  void everyCompressionIsRead(Compressors sender) throws Exception {
    start(PATIENCE);
    compressWith(sender);

    export(channel, request(300_000));
    assertThat(receiver.last().body()).isEqualTo(request(300_000).toByteArray());
    export(channel, ExportMetricsServiceRequest.getDefaultInstance());
    assertThat(receiver.last().body()).isEmpty();
  }

  @Test
  void aMessageMayBePlainThoughItsCallNamesAnEncoding() throws Exception {
    start(PATIENCE);
    compressWith(Compressors.GZIP);
    var call = channel.newCall(EXPORT, options);
    CompletableFuture<Status> status = begin(call);
    call.setMessageCompression(false);
    call.sendMessage(request(10));
    call.halfClose();

    assertThat(status.get().getCode()).isEqualTo(Status.Code.OK);
    assertThat(receiver.last().body()).isEqualTo(request(10).toByteArray());
  }

  @Test
  void partialSuccessIsTold() throws Exception {
    start(PATIENCE);
    receiver.reaction = answer -> answer.accepted(3, "no time");

    assertThat(export(channel, request(1)).getPartialSuccess().getRejectedDataPoints())
        .isEqualTo(3);
  }

  @Test
  void aRefusedForwardCarriesRetryInfo() throws Exception {
    start(PATIENCE);
    receiver.reaction = answer -> answer.refused(new Refusal(Refusal.Kind.UNAVAILABLE, "down"));

    StatusRuntimeException failure = failure(channel, request(1));

    assertThat(failure.getStatus().getCode()).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(
            StatusProto.fromThrowable(failure)
                .getDetails(0)
                .unpack(RetryInfo.class)
                .getRetryDelay()
                .getSeconds())
        .isEqualTo(1);
  }

  @Test
  void tooLargeIsFinalBeforeAndAfterDecompression() throws Exception {
    start(PATIENCE);
    assertThat(failure(channel, request(LIMIT)).getStatus().getCode())
        .isEqualTo(Status.Code.RESOURCE_EXHAUSTED);

    compressWith(Compressors.ZSTD);
    StatusRuntimeException bomb = failure(channel, request(LIMIT));
    assertThat(bomb.getStatus().getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
    assertThat(StatusProto.fromThrowable(bomb).getDetailsList()).isEmpty();
    until(() -> assertThat(drops.total(DropReason.TOO_LARGE)).isEqualTo(2));
  }

  @Test
  void aBadTenantIsAnInvalidArgument() throws Exception {
    start(PATIENCE);

    assertThat(failure(as("a/b"), request(1)).getStatus().getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(drops.total(DropReason.INVALID_TENANT)).isEqualTo(1);
  }

  @Test
  void aSpentBudgetAsksForARetry() throws Exception {
    start(PATIENCE);
    bodies.charge(4L * LIMIT - 1000);
    assertThat(failure(channel, request(900_000)).getStatus().getCode())
        .isEqualTo(Status.Code.UNAVAILABLE);

    bodies.refund(4L * LIMIT - 1000);
    export(channel, request(900_000));
    assertThat(receiver.received).hasSize(1);
  }

  @Test
  void aCallWhoseMessageNeverComesIsEnded() throws Exception {
    start(Duration.ofSeconds(2));

    // A unary call's headers would wait for its message.
    var streaming = EXPORT.toBuilder().setType(MethodDescriptor.MethodType.BIDI_STREAMING).build();

    // The handshake has the same timeout, and may miss it on a busy machine.
    until(
        () -> {
          Status status = begin(channel.newCall(streaming, options.withWaitForReady())).join();

          assertThat(status.getCode()).isEqualTo(Status.Code.UNAVAILABLE);
          assertThat(status.getDescription()).contains("too long to arrive");
        });
  }

  @Test
  void aDrainAnswersTheCallsUnderWay() throws Exception {
    start(PATIENCE);
    receiver.reaction = answer -> {};
    var reply = ClientCalls.futureUnaryCall(channel.newCall(EXPORT, options), request(1));
    until(() -> assertThat(receiver.received).hasSize(1));

    listener.beginDrain();
    receiver.last().answer().accepted(1, "late");

    assertThat(reply.get(1, TimeUnit.MINUTES).getPartialSuccess().getErrorMessage())
        .isEqualTo("late");
  }

  private static <R> CompletableFuture<Status> begin(ClientCall<?, R> call) {
    CompletableFuture<Status> closed = new CompletableFuture<>();
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            closed.complete(status);
          }
        },
        new Metadata());
    call.request(1);
    return closed;
  }

  private void compressWith(Compressors sender) {
    options = options.withCompression(sender.header);
    compressors.register(
        new Compressor() {
          @Override
          public String getMessageEncoding() {
            return sender.header;
          }

          @Override
          public OutputStream compress(OutputStream out) throws IOException {
            return sender.wrap(out);
          }
        });
  }

  private Channel as(String tenant) {
    Metadata headers = new Metadata();
    headers.put(Metadata.Key.of("X-Scope-OrgID", Metadata.ASCII_STRING_MARSHALLER), tenant);
    return ClientInterceptors.intercept(
        channel, MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  private ExportMetricsServiceResponse export(Channel via, ExportMetricsServiceRequest request) {
    return ClientCalls.blockingUnaryCall(via, EXPORT, options, request);
  }

  private StatusRuntimeException failure(Channel via, ExportMetricsServiceRequest request) {
    return catchThrowableOfType(StatusRuntimeException.class, () -> export(via, request));
  }

  private static ExportMetricsServiceRequest request(int textBytes) {
    return ExportMetricsServiceRequest.newBuilder()
        .addResourceMetrics(ResourceMetrics.newBuilder().setSchemaUrl("x".repeat(textBytes)))
        .build();
  }
}
