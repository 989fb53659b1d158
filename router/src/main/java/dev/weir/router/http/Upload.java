package dev.weir.router.http;

import dev.weir.router.request.Admission;
import dev.weir.router.request.Body;
import dev.weir.router.request.Compression;
import dev.weir.router.request.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import java.util.function.Consumer;

/** One POST on its way to a route. */
final class Upload implements AutoCloseable {
  private final HttpRequest request;
  private final HttpRoute route;
  private final Admission admission;
  private final Body sent;
  private String tenant = "";
  private Compression compression = Compression.NONE;

  Upload(HttpRequest request, HttpRoute route, Admission admission) {
    this.request = request;
    this.route = route;
    this.admission = admission;
    this.sent = admission.bodies().newBody();
  }

  /** Checks all that the headers alone can tell. */
  void admit() throws Refusal {
    tenant = admission.tenants().of(request.headers()::getAll);
    route.check(request.headers());
    compression = Compression.named(request.headers().get(HttpHeaderNames.CONTENT_ENCODING));
    sent.expect(HttpUtil.getContentLength(request, 0L));
  }

  void append(ByteBuf content) throws Refusal {
    int length = content.readableBytes();
    int at = sent.reserve(length);
    content.readBytes(sent.array(), at, length);
  }

  /** Takes over the body. A fault that is no refusal goes to {@code failed}, on any thread. */
  void finish(long source, Consumer<FullHttpResponse> respond, Consumer<Throwable> failed) {
    admission
        .threads()
        .decode(
            compression.likelyBytes(sent),
            false,
            () -> {
              try {
                post(source, respond);
              } catch (RuntimeException e) {
                failed.accept(e);
              }
            });
  }

  private void post(long source, Consumer<FullHttpResponse> respond) {
    try (Body plain = compression.decompress(sent)) {
      plain.source(source);
      route.post(request.headers(), tenant, plain, respond);
    } catch (Refusal refusal) {
      respond.accept(refuse(refusal));
    }
  }

  FullHttpResponse refuse(Refusal refusal) {
    refusal.count(admission.drops());
    return route.refuse(request.headers(), refusal);
  }

  @Override
  public void close() {
    sent.close();
  }
}
