package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a socket, for the answers that no well-made server gives on request. */
class StoreConnectionsTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String NO_CONTENT = "HTTP/1.1 204 No Content\r\n\r\n";

  private final ServerSocket server = new ServerSocket(0, 8, InetAddress.getByName("127.0.0.1"));
  private final URI url = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/push?a=b");
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final ProxySelector usualProxies = ProxySelector.getDefault();
  private StoreConnections connections = new StoreConnections(url, null, threads);

  StoreConnectionsTest() throws IOException {
    server.setSoTimeout((int) PATIENCE.toMillis());
  }

  @AfterEach
  void stop() throws IOException {
    ProxySelector.setDefault(usualProxies);
    server.close();
    threads.shutdownNow();
  }

  @Test
  void oneConnectionServesRequestAfterRequestWhateverFormTheAnswersTake() throws Exception {
    Future<Answer> first = post(url, 0);
    try (Socket link = accept()) {
      assertThat(readHead(link))
          .startsWith("POST /push?a=b HTTP/1.1\r\n")
          .contains("host: " + url.getAuthority(), "content-length: 0");
      write(link, "HTTP/1.1 100 Continue\r\n\r\n" + NO_CONTENT);
      assertThat(first.get().status()).isEqualTo(204);

      Future<Answer> second = post(url, 0);
      readHead(link);
      write(link, "HTTP/1.1 400 Bad\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nno\r\n0\r\n\r\n");
      assertThat(second.get().body()).isEqualTo("no");

      Future<Answer> third = post(url, 0);
      readHead(link);
      write(link, "HTTP/1.0 503 Down\r\n\r\nuntil it closes");
      link.shutdownOutput();
      assertThat(third.get().body()).isEqualTo("until it closes");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "HTTP/1.1 408 Request Timeout\r\nContent-Length: 0\r\n\r\n"})
  void aConnectionThatTheStoreEndsWhileIdleCostsNoRequest(String lastWords) throws Exception {
    for (int round = 0; round < 2; round++) {
      Future<Answer> answer = post(url, 0);
      try (Socket link = accept()) {
        readHead(link);
        write(link, NO_CONTENT);
        assertThat(answer.get().status()).isEqualTo(204);
        write(link, lastWords);
        link.shutdownOutput();
        assertThat(link.getInputStream().read()).isNegative();
      }
    }
  }

  @Test
  void aRefusalIsHeardWhileTheRequestIsStillBeingSent() throws Exception {
    Future<Answer> answer = post(url, 32 << 20);
    try (Socket link = accept()) {
      readHead(link);
      write(link, "HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n");
      assertThat(answer.get().status()).isEqualTo(413);

      // The rest of its body would be taken for the start of the next request.
      Future<Answer> next = post(url, 0);
      try (Socket another = accept()) {
        readHead(another);
        write(another, NO_CONTENT);
        assertThat(next.get().status()).isEqualTo(204);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "SSH-2.0-OpenSSH\r\n\r\n", "HTTP/1.1 204 No Content\r\nDate: Mon"})
  void whatIsNoWholeStatusIsAFailure(String said) throws Exception {
    Future<Answer> answer = post(url, 0);
    try (Socket link = accept()) {
      readHead(link);
      write(link, said);
    }
    assertThatThrownBy(answer::get).hasCauseInstanceOf(IOException.class);
  }

  @Test
  void aHeaderThatCannotBeSentAsItIsIsNotSent() {
    for (String tenant : new String[] {"a\r\nX-Other: b", "名"}) {
      assertThatThrownBy(() -> connections.post(url, Map.of("T", tenant), new byte[0], PATIENCE))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "https"})
  void goesThroughTheProxyThatTheJvmNames(String scheme) throws Exception {
    ProxySelector.setDefault(ProxySelector.of((InetSocketAddress) server.getLocalSocketAddress()));
    boolean plain = scheme.equals("http");
    String authority = "localhost:" + server.getLocalPort();
    URI store = URI.create(scheme + "://" + authority + "/push");
    connections = new StoreConnections(store, plain ? null : SSLContext.getDefault(), threads);
    Future<Answer> answer = post(store, 0);
    try (Socket link = accept()) {
      assertThat(readHead(link)).startsWith(plain ? "POST " + store : "CONNECT " + authority);
      write(link, "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n");
      if (plain) {
        assertThat(answer.get().status()).isEqualTo(200);
      } else {
        assertThat(link.getInputStream().read()).as("the first byte of a handshake").isEqualTo(22);
      }
    }
  }

  private Future<Answer> post(URI to, int bodyBytes) {
    return threads.submit(() -> connections.post(to, Map.of(), new byte[bodyBytes], PATIENCE));
  }

  private Socket accept() throws IOException {
    Socket link = server.accept();
    link.setSoTimeout((int) PATIENCE.toMillis());
    return link;
  }

  private static String readHead(Socket link) throws IOException {
    InputStream in = link.getInputStream();
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int next = in.read();
      assertThat(next).as("a byte after " + head).isNotNegative();
      head.append((char) next);
    }
    return head.toString();
  }

  private static void write(Socket link, String text) throws IOException {
    link.getOutputStream().write(text.getBytes(US_ASCII));
  }
}
