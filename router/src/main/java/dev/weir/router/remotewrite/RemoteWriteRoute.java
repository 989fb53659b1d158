package dev.weir.router.remotewrite;

import com.google.common.base.Ascii;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.memory.internal.Heap;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.http.HttpRoute;
import dev.weir.router.http.Responses;
import dev.weir.router.request.Body;
import dev.weir.router.request.Compression;
import dev.weir.router.request.Refusal;
import dev.weir.router.request.internal.RequestWriters;
import dev.weir.router.route.RequestTooLargeException;
import dev.weir.router.route.Routing;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Set;
import java.util.function.Consumer;

/** Decodes remote write on the thread that read it, and answers once the forwarder has. */
@SuppressWarnings("ThreadLocalUsage") // The threads end with the listeners, and so with this.
public final class RemoteWriteRoute implements HttpRoute {
  public static final String PATH = "/api/v1/write";

  // vmagent sends zstd for as long as it is not refused.
  private static final Set<String> ENCODINGS = Set.of("", "snappy", "zstd");

  private final Forwarder forwarder;
  private final ThreadLocal<RemoteWriteDecoder> decoders;
  private final RequestWriters writers;

  public RemoteWriteRoute(Routing routing, Forwarder forwarder) {
    this(
        routing,
        forwarder,
        new RequestWriters(Heap.BYTES / 4, Runtime.getRuntime().availableProcessors()));
  }

  public RemoteWriteRoute(Routing routing, Forwarder forwarder, RequestWriters writers) {
    this.writers = writers;
    this.forwarder = forwarder;
    decoders = ThreadLocal.withInitial(() -> new RemoteWriteDecoder(routing));
  }

  @Override
  public void check(HttpHeaders headers) throws Refusal {
    Version.of(headers.get(HttpHeaderNames.CONTENT_TYPE));
    if (!ENCODINGS.contains(encoding(headers))) {
      throw new Refusal(Refusal.Kind.UNSUPPORTED, "Content-Encoding must be snappy or zstd");
    }
  }

  @Override
  public void post(
      HttpHeaders headers, String tenant, Body body, Consumer<FullHttpResponse> respond)
      throws Refusal {

    // Senders older than the specification compress without saying so.
    try (Body plain = encoding(headers).isEmpty() ? Compression.SNAPPY.decompress(body) : body;
        RequestWriters.Loan loan = writers.borrow()) {
      RequestWriter writer = loan.writer();
      forwarder.forward(writer, new Pending(decode(headers, tenant, plain, writer), respond));
    } catch (RequestWriters.NoRoomException e) {
      decoders.remove();
      throw e.refusal();
    }
  }

  @Override
  public FullHttpResponse refuse(HttpHeaders headers, Refusal refusal) {
    return stating(WriteReceipt.NOTHING, Responses.refusal(refusal));
  }

  private WriteReceipt decode(HttpHeaders headers, String tenant, Body body, RequestWriter writer)
      throws Refusal {
    Version version = Version.of(headers.get(HttpHeaderNames.CONTENT_TYPE));
    var envelope = new RemoteWriteDecoder.Envelope(version, tenant, true);
    try {
      return decoders.get().decode(body.array(), body.size(), envelope, forwarder.ring(), writer);
    } catch (MalformedException e) {
      throw new Refusal(
          Refusal.Kind.MALFORMED,
          "not valid remote write " + version.number + ": " + e.getMessage());
    } catch (RequestTooLargeException e) {

      decoders.remove();
      throw new Refusal(Refusal.Kind.TOO_LARGE, String.valueOf(e.getMessage()));
    }
  }

  private static String encoding(HttpHeaders headers) {
    return Ascii.toLowerCase(headers.get(HttpHeaderNames.CONTENT_ENCODING, "").strip());
  }

  private static FullHttpResponse stating(WriteReceipt written, FullHttpResponse response) {
    response
        .headers()
        .set("X-Prometheus-Remote-Write-Samples-Written", written.samples())
        .set("X-Prometheus-Remote-Write-Histograms-Written", written.histograms())
        .set("X-Prometheus-Remote-Write-Exemplars-Written", written.exemplars());
    return response;
  }

  private record Pending(WriteReceipt receipt, Consumer<FullHttpResponse> respond)
      implements Forwarder.Outcome {
    @Override
    public void accepted() {
      FullHttpResponse response =
          receipt.rejected() == 0
              ? new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.NO_CONTENT)
              : Responses.text(
                  HttpResponseStatus.BAD_REQUEST,
                  "rejected %d of the samples and wrote the rest; the first: %s"
                      .formatted(receipt.rejected(), receipt.fault()));
      respond.accept(stating(receipt, response));
    }

    @Override
    public void refused(String reason) {
      Refusal refusal = Refusal.ofForwarding(reason);
      respond.accept(stating(WriteReceipt.NOTHING, Responses.refusal(refusal)));
    }
  }
}
