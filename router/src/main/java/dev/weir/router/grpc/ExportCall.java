package dev.weir.router.grpc;

import dev.weir.router.pods.SourceAddress;
import dev.weir.router.request.Admission;
import dev.weir.router.request.Body;
import dev.weir.router.request.Compression;
import dev.weir.router.request.OtlpReplies;
import dev.weir.router.request.Receiver;
import dev.weir.router.request.Refusal;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Export. Its listener runs on the event loop; its answer comes from any thread. */
final class ExportCall extends ServerCall.Listener<InputStream> implements Receiver.Answer {
  private static final Logger LOG = LoggerFactory.getLogger(ExportCall.class);
  private static final Metadata.Key<String> ENCODING = key("grpc-encoding");

  private final ServerCall<InputStream, InputStream> call;
  private final PartialMessageGuard arrival;
  private final Admission admission;
  private final Receiver receiver;
  private final AtomicBoolean answered = new AtomicBoolean();
  private String tenant = "";
  private Compression compression = Compression.NONE;
  private boolean received;

  ExportCall(
      ServerCall<InputStream, InputStream> call,
      PartialMessageGuard arrival,
      Admission admission,
      Receiver receiver) {
    this.call = call;
    this.arrival = arrival;
    this.admission = admission;
    this.receiver = receiver;
  }

  void admit(Metadata headers) {
    try {
      tenant = admission.tenants().of(name -> valuesOf(headers, name));
      compression = Compression.named(headers.get(ENCODING));
      arrival.watch(this::refused);
      call.request(1);
    } catch (Refusal refusal) {
      refused(refusal);
    }
  }

  @Override
  public void onMessage(InputStream message) {
    received = true;
    arrival.end();
    if (answered.get()) {
      return;
    }
    Compression used = RawMessages.isCompressed(message) ? compression : Compression.NONE;
    Body sent = admission.bodies().newBody();
    try {
      read(message, sent);
    } catch (Refusal refusal) {
      sent.close();
      refused(refusal);
      return;
    } catch (RuntimeException e) {
      sent.close();
      throw e;
    }
    long source = SourceAddress.of(call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
    admission.threads().decode(used.likelyBytes(sent), true, () -> decode(used, sent, source));
  }

  private void decode(Compression used, Body sent, long source) {
    try (Body plain = used.decompress(sent)) {
      plain.source(source);
      receiver.receive(tenant, plain, this);
    } catch (Refusal refusal) {
      refused(refusal);
    } catch (RuntimeException e) {
      LOG.error("Could not serve a request", e);
      if (answered.compareAndSet(false, true)) {
        call.close(Status.UNKNOWN, new Metadata());
      }
    }
  }

  @Override
  public void onHalfClose() {
    if (!received) {
      refused(new Refusal(Refusal.Kind.MALFORMED, "the call ended without a message"));
    }
  }

  @Override
  public void onCancel() {
    arrival.end();
  }

  @Override
  public void accepted(long rejectedPoints, String explanation) {
    if (answered.compareAndSet(false, true)) {
      call.sendHeaders(new Metadata());
      call.sendMessage(new ByteArrayInputStream(OtlpReplies.success(rejectedPoints, explanation)));
      call.close(Status.OK, new Metadata());
    }
  }

  @Override
  public void refused(Refusal refusal) {
    if (answered.compareAndSet(false, true)) {
      arrival.end();
      refusal.count(admission.drops());
      StatusRuntimeException status =
          StatusProto.toStatusRuntimeException(OtlpReplies.status(refusal));
      call.close(status.getStatus(), status.getTrailers());
    }
  }

  private static void read(InputStream message, Body into) throws Refusal {
    try {
      int length = message.available();
      int at = into.reserve(length);
      into.truncate(at + message.readNBytes(into.array(), at, length));
      into.readFrom(message);
    } catch (IOException e) {
      throw new Refusal(Refusal.Kind.MALFORMED, "the message cannot be read: " + e.getMessage());
    }
  }

  private static List<String> valuesOf(Metadata headers, String name) {
    List<String> values = new ArrayList<>();
    Iterable<String> found = headers.getAll(key(name));
    if (found != null) {
      found.forEach(values::add);
    }
    return values;
  }

  private static Metadata.Key<String> key(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }
}
