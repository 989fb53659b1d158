package dev.weir.router.grpc;

import dev.weir.router.request.Admission;
import dev.weir.router.request.Receiver;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServerStreamTracer;
import java.io.InputStream;
import java.util.concurrent.ScheduledExecutorService;

/** Binds OTLP's Export method to a receiver. */
final class ExportService {
  private static final String SERVICE = "opentelemetry.proto.collector.metrics.v1.MetricsService";
  private static final MethodDescriptor<InputStream, InputStream> EXPORT =
      MethodDescriptor.newBuilder(new RawMessages(), new RawMessages())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName(MethodDescriptor.generateFullMethodName(SERVICE, "Export"))
          .build();

  private final Admission admission;
  private final Receiver receiver;
  private final ScheduledExecutorService timers;

  ExportService(Admission admission, Receiver receiver, ScheduledExecutorService timers) {
    this.admission = admission;
    this.receiver = receiver;
    this.timers = timers;
  }

  ServerServiceDefinition definition() {
    return ServerServiceDefinition.builder(SERVICE).addMethod(EXPORT, this::start).build();
  }

  ServerStreamTracer.Factory tracers() {
    return new ServerStreamTracer.Factory() {
      @Override
      public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
        return new PartialMessageGuard(admission, timers);
      }
    };
  }

  private ExportCall start(ServerCall<InputStream, InputStream> call, Metadata headers) {
    ExportCall export = new ExportCall(call, PartialMessageGuard.current(), admission, receiver);
    export.admit(headers);
    return export;
  }
}
