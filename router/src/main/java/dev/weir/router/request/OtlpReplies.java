package dev.weir.router.request;

import com.google.protobuf.Any;
import com.google.protobuf.Duration;
import com.google.rpc.Code;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import dev.weir.common.bytes.Bytes;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsPartialSuccess;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceResponse;

/** The messages that OTLP answers with on both its transports. */
public final class OtlpReplies {
  private OtlpReplies() {}

  /** An encoded response, whose partial success is unset when nothing was rejected. */
  public static byte[] success(long rejectedPoints, String explanation) {
    if (rejectedPoints == 0) {
      return Bytes.EMPTY;
    }
    return ExportMetricsServiceResponse.newBuilder()
        .setPartialSuccess(
            ExportMetricsPartialSuccess.newBuilder()
                .setRejectedDataPoints(rejectedPoints)
                .setErrorMessage(explanation))
        .build()
        .toByteArray();
  }

  public static Status status(Refusal refusal) {
    Code code =
        switch (refusal.kind()) {
          case MALFORMED, INVALID_TENANT -> Code.INVALID_ARGUMENT;
          case UNAUTHENTICATED -> Code.UNAUTHENTICATED;
          case FORBIDDEN -> Code.PERMISSION_DENIED;
          case UNSUPPORTED -> Code.UNIMPLEMENTED;
          // Without RetryInfo, this tells an OTLP sender not to try again.
          case TOO_LARGE -> Code.RESOURCE_EXHAUSTED;
          case BUSY, UNAVAILABLE -> Code.UNAVAILABLE;
        };
    Status.Builder status =
        Status.newBuilder().setCode(code.getNumber()).setMessage(refusal.explanation());
    if (refusal.kind().isRetryable()) {
      Duration delay = Duration.newBuilder().setSeconds(Refusal.RETRY_AFTER.toSeconds()).build();
      status.addDetails(Any.pack(RetryInfo.newBuilder().setRetryDelay(delay).build()));
    }
    return status.build();
  }
}
