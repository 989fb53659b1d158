package dev.weir.aggregator.write.http;

import com.google.common.net.InetAddresses;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.proxy.HttpProxyHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one store, through the proxy that the JVM names for it if there is one. They
 * are Netty's, since the JDK's client takes three times the CPU for a request.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failure to register fails the connect.
final class StoreConnections {
  private static final int MAX_LOOPS = 4;
  private static final int MAX_HEADER_BYTES = 256 << 10;
  // Longer than the usual interval, and shorter than most firewalls remember a connection.
  private static final int IDLE_SECONDS = 90;
  private static final EventLoopGroup LOOPS =
      new MultiThreadIoEventLoopGroup(
          Math.min(MAX_LOOPS, Runtime.getRuntime().availableProcessors()),
          new DefaultThreadFactory("weir-store-io", true),
          NioIoHandler.newFactory());

  private final String host;
  private final int port;
  private final String authority;
  private final @Nullable SSLContext tls;
  private final @Nullable InetSocketAddress proxy;
  private final Executor blocking;
  private final Deque<StoreConnection> idle = new ConcurrentLinkedDeque<>();

  /**
   * @param tls null for plain HTTP
   * @param blocking for handshakes, which may read files
   */
  StoreConnections(URI store, @Nullable SSLContext tls, Executor blocking) {
    int usualPort = tls == null ? 80 : 443;
    this.host = store.getHost();
    this.port = store.getPort() < 0 ? usualPort : store.getPort();
    this.authority = port == usualPort ? host : host + ":" + port;
    this.tls = tls;
    this.proxy = proxyFor(store);
    this.blocking = blocking;
  }

  /** Sends to the URL's path and query, and waits for the answer. */
  Answer post(URI url, Map<String, String> headers, byte[] body, Duration timeout)
      throws IOException, TimeoutException, InterruptedException {
    long deadlineNanos = System.nanoTime() + timeout.toNanos();
    FullHttpRequest request =
        new DefaultFullHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.POST, target(url), Unpooled.wrappedBuffer(body));
    request.headers().set(HttpHeaderNames.HOST, authority);
    headers.forEach((name, value) -> request.headers().set(name, checked(name, value)));
    request.headers().setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
    StoreConnection connection = idle.pollFirst();
    while (connection != null && !connection.isOpen()) {
      connection = idle.pollFirst();
    }
    return (connection != null ? connection : open(deadlineNanos)).exchange(request, deadlineNanos);
  }

  private String target(URI url) {
    String text = url.toASCIIString();
    URI ascii = text.equals(url.toString()) ? url : URI.create(text);
    String path = ascii.getRawPath().isEmpty() ? "/" : ascii.getRawPath();
    String query = ascii.getRawQuery() == null ? "" : "?" + ascii.getRawQuery();
    return (proxy != null && tls == null ? "http://" + authority : "") + path + query;
  }

  /** Netty would send a question mark for such a character, which could merge two tenants. */
  private static String checked(String name, String value) {
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) > 0xff) {
        throw new IllegalArgumentException("The header " + name + " is not ASCII.");
      }
    }
    return value;
  }

  private StoreConnection open(long deadlineNanos)
      throws IOException, TimeoutException, InterruptedException {
    InetSocketAddress first =
        proxy == null
            ? new InetSocketAddress(InetAddress.getByName(host), port)
            : new InetSocketAddress(InetAddress.getByName(proxy.getHostString()), proxy.getPort());
    boolean tunnels = proxy != null && tls != null;
    Channel channel = new NioSocketChannel();
    boolean connected = false;
    try {
      // A write that fails must leave the answer to be read. The deadline bounds the connect.
      channel.config().setAutoClose(false).setConnectTimeoutMillis(0);
      StoreConnection connection = new StoreConnection(channel, idle);
      LOOPS.register(channel).await();
      if (tunnels) {
        HttpProxyHandler tunnel = new HttpProxyHandler(first);
        tunnel.setConnectTimeoutMillis(0);
        channel.pipeline().addLast(tunnel);
      }
      if (tls != null) {
        channel.pipeline().addLast(secure(tls));
      }
      HttpDecoderConfig limits = new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES);
      channel.pipeline().addLast(new HttpClientCodec(limits, false, false));
      channel.pipeline().addLast(new IdleStateHandler(0, 0, IDLE_SECONDS), connection);
      ChannelFuture connecting =
          channel.connect(tunnels ? InetSocketAddress.createUnresolved(bareHost(), port) : first);
      if (!connecting.await(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        throw new TimeoutException();
      }
      connected = connecting.isSuccess();
      if (!connected) {
        throw new ConnectException(connecting.cause().getMessage());
      }
      return connection;
    } finally {
      if (!connected) {
        channel.close();
      }
    }
  }

  private SslHandler secure(SSLContext context) {
    SSLEngine engine = context.createSSLEngine(bareHost(), port);
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    if (!InetAddresses.isInetAddress(bareHost())) {
      parameters.setServerNames(List.of(new SNIHostName(host.replaceFirst("\\.$", ""))));
    }
    engine.setSSLParameters(parameters);
    SslHandler handler = new SslHandler(engine, blocking);
    handler.setHandshakeTimeoutMillis(0);
    return handler;
  }

  /** Without the brackets of an IPv6 address. */
  private String bareHost() {
    return host.startsWith("[") ? host.substring(1, host.length() - 1) : host;
  }

  private static @Nullable InetSocketAddress proxyFor(URI store) {
    ProxySelector selector = ProxySelector.getDefault();
    Proxy first = selector == null ? Proxy.NO_PROXY : selector.select(store).get(0);
    return first.type() == Proxy.Type.HTTP ? (InetSocketAddress) first.address() : null;
  }
}
