package dev.weir.router.fetch;

import dev.weir.common.config.Address;
import dev.weir.common.config.ScrapeAccess.Tls;
import dev.weir.common.config.ScrapeJob;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.proxy.HttpProxyHandler;
import io.netty.handler.ssl.SslHandler;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/** How one request is put on the wire: directly, over TLS or through a proxy. */
record RequestEncoding(PageRequest request, ResolvedRequest approach) {
  /** Adds the handlers for a connection by way of {@code hop}, and returns where to connect. */
  InetSocketAddress prepare(ChannelPipeline pipeline, InetSocketAddress hop) {
    boolean tunnelled = request.https() && request.access().proxy().isPresent();
    if (tunnelled) {
      HttpProxyHandler tunnel = new HttpProxyHandler(hop);
      tunnel.setConnectTimeoutMillis(0);
      pipeline.addLast(tunnel);
    }
    approach.tls().ifPresent(context -> pipeline.addLast(tls(context)));
    pipeline.addLast(new HttpClientCodec());
    return tunnelled
        ? InetSocketAddress.createUnresolved(request.address().host(), request.address().port())
        : hop;
  }

  HttpRequest get(String pathAndQuery) {
    boolean relayed = !request.https() && request.access().proxy().isPresent();
    HttpRequest get =
        new DefaultFullHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.GET, (relayed ? request.origin() : "") + pathAndQuery);
    String seconds =
        BigDecimal.valueOf(request.timeout().toMillis(), 3).stripTrailingZeros().toPlainString();
    get.headers()
        .set(HttpHeaderNames.HOST, request.address().toString().replaceFirst(usualPort() + "$", ""))
        .set(HttpHeaderNames.USER_AGENT, "weir")
        .set(HttpHeaderNames.ACCEPT, accept())
        .set(
            HttpHeaderNames.ACCEPT_ENCODING,
            request.formats().compressed() ? HttpHeaderValues.GZIP : HttpHeaderValues.IDENTITY)
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .set("X-Prometheus-Scrape-Timeout-Seconds", seconds);
    approach
        .authorization()
        .ifPresent(value -> get.headers().set(HttpHeaderNames.AUTHORIZATION, value.reveal()));
    return get;
  }

  /** Returns the path and query that a redirect leads to, if it stays with this target. */
  String follow(String pathAndQuery, String location) throws ScrapeFailure {
    try {
      URI next = new URI(request.origin() + pathAndQuery).resolve(new URI(location));
      if (isSameOrigin(next)) {
        URI ascii = URI.create(next.toASCIIString());
        return (ascii.getRawPath().isEmpty() ? "/" : ascii.getRawPath())
            + (ascii.getRawQuery() == null ? "" : "?" + ascii.getRawQuery());
      }
    } catch (URISyntaxException | InvalidValueException e) {
      throw new ScrapeFailure(Reason.REDIRECT, "it redirects to something that is not a URL");
    }
    throw new ScrapeFailure(Reason.REDIRECT, "it redirects to another scheme, host or port");
  }

  /** There are four formats at most, so their weights stay above the last. */
  private String accept() {
    StringBuilder header = new StringBuilder();
    List<String> types = request.formats().mediaTypes();
    for (int i = 0; i < types.size(); i++) {
      header.append(types.get(i)).append(i == 0 ? "" : ";q=" + (1 - i / 4.0)).append(',');
    }
    return header + "*/*;q=0.1";
  }

  private boolean isSameOrigin(URI url) {
    if (!(request.https() ? "https" : "http").equalsIgnoreCase(url.getScheme())
        || url.getRawAuthority() == null) {
      return false;
    }
    Address address = ScrapeJob.address(url.getRawAuthority(), request.https() ? 443 : 80);
    return address.equals(request.address());
  }

  private String usualPort() {
    return request.https() ? ":443" : ":80";
  }

  private SslHandler tls(SSLContext context) {
    Optional<Tls> tls = request.access().tls();
    String name = tls.flatMap(Tls::serverName).orElse(request.address().host());
    SSLEngine engine = context.createSSLEngine(name, request.address().port());
    engine.setUseClientMode(true);
    if (tls.filter(Tls::insecureSkipVerify).isEmpty()) {
      SSLParameters parameters = engine.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      engine.setSSLParameters(parameters);
    }
    SslHandler handler = new SslHandler(engine);
    handler.setHandshakeTimeoutMillis(0);
    return handler;
  }
}
