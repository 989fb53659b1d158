package dev.weir.router.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Address;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.TestCertificate;
import dev.weir.common.tls.TlsConfig;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.zip.GZIPOutputStream;
import javax.net.ssl.SSLParameters;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpFetcherTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int MAX_BYTES = 4096;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<HttpServer> servers = new ArrayList<>();
  private final List<HttpExchange> requests = new CopyOnWriteArrayList<>();
  private final HttpFetcher fetcher = new HttpFetcher(MAX_BYTES * 2);
  private Duration timeout = Duration.ofSeconds(60);
  private boolean https;
  private boolean releasing = true;
  @TempDir Path folder;

  @AfterEach
  void stop() {
    fetcher.close();
    servers.forEach(server -> server.stop(0));
    threads.shutdownNow();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bearer_token: abc                                  | Bearer abc
          bearer_token_file: FILE                            | Bearer from-file
          authorization: {type: Token, credentials: abc}     | Token abc
          basic_auth: {username: ann, password_file: FILE}   | Basic YW5uOmZyb20tZmlsZQ==
          """)
  void sendsCredentials(String keys, String header) throws Exception {
    Path file = Files.writeString(folder.resolve("secret"), "from-file\n");

    assertThat(fetch(serve(page("a 1")), keys.replace("FILE", file.toString()))).isEqualTo("a 1");
    assertThat(requests.get(0).getRequestHeaders().getFirst("Authorization")).isEqualTo(header);
    assertThat(requests.get(0).getRequestURI()).hasToString("/metrics?k=v");
  }

  @Test
  void unreadableSecretMakesNoRequest() throws Exception {
    assertThat(fetch(serve(page("a 1")), "bearer_token_file: " + folder.resolve("none")))
        .startsWith("credentials: cannot read");
    assertThat(requests).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "4096, false, xx",
    "4096, true, xx",
    "4097, false, body_size_limit",
    "500000, true, body_size_limit"
  })
  void boundsThePageBeforeAndAfterGzip(int size, boolean gzip, String start) throws Exception {
    int port =
        serve(
            exchange -> {
              exchange.getResponseHeaders().set("Content-Encoding", gzip ? "gzip" : "identity");
              exchange.sendResponseHeaders(200, 0);
              OutputStream body = exchange.getResponseBody();
              try (OutputStream out = gzip ? new GZIPOutputStream(body) : body) {
                out.write("x".repeat(size).getBytes(UTF_8));
              }
            });

    // More than fits in the fetcher at once, so each must have given its memory back.
    for (int i = 0; i < 4; i++) {
      assertThat(fetch(port, "")).startsWith(start);
    }
  }

  @Test
  void pagesThatAreNotReleasedFillTheFetcher() throws Exception {
    int port = serve(page("x".repeat(MAX_BYTES)));
    releasing = false;

    assertThat(List.of(fetch(port, ""), fetch(port, ""))).allMatch(page -> page.startsWith("xx"));
    assertThat(fetch(port, "")).startsWith("overloaded");
  }

  @ParameterizedTest
  @CsvSource({
    "/next, a 1",
    "next, a 1",
    "http://127.0.0.1:OWN/next, a 1",
    "/metrics, redirect: it redirects over 5 times",
    "http://127.0.0.1:OTHER/next, redirect: it redirects to another",
    "//127.0.0.1:OTHER/next, redirect: it redirects to another",
    "http://localhost:OWN/next, redirect: it redirects to another",
    "https://127.0.0.1:OWN/next, redirect: it redirects to another",
    "http://127.0.0.1:OWN@127.0.0.1:OTHER/next, redirect: ",
  })
  void followsARedirectOnlyWithinTheTarget(String location, String start) throws Exception {
    int other = serve(page("other 1"));
    int own =
        serve(
            exchange -> {
              if (exchange.getRequestURI().getPath().equals("/next")) {
                page("a 1").handle(exchange);
                return;
              }
              String port = "" + exchange.getLocalAddress().getPort();
              exchange
                  .getResponseHeaders()
                  .set("Location", location.replace("OWN", port).replace("OTHER", "" + other));
              exchange.sendResponseHeaders(302, -1);
              exchange.close();
            });

    assertThat(fetch(own, "bearer_token: abc")).startsWith(start);
    assertThat(requests).allMatch(request -> request.getLocalAddress().getPort() == own);
  }

  @ParameterizedTest
  @CsvSource({
    "HTTP/1.0 200 OK;;a 1, a 1",
    "HTTP/1.1 103 Early Hints;;HTTP/1.1 200 OK;Content-Length: 3;;a 1, a 1",
    "HTTP/1.1 503 Busy;;, status: it answered 503",
    "HTTP/1.1 200 OK;Content-Length: 9;;a 1, connection",
    "HTTP/1.1 200 OK;Transfer-Encoding: chunked;;3;a 1;, connection",
    "HTTP/1.1 200 OK;Content-Encoding: gzip;;a 1, malformed",
    "-ERR unknown command;, connection",
  })
  void takesOnlyAWholeAnswer(String answer, String start) throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
      threads.submit(
          () -> {
            try (Socket socket = server.accept()) {
              readHead(socket);
              socket.getOutputStream().write(answer.replace(";", "\r\n").getBytes(UTF_8));
            }
            return null;
          });

      assertThat(fetch(server.getLocalPort(), "")).startsWith(start);
    }
  }

  @Test
  void pageThatNeverEndsTimesOut() throws Exception {
    timeout = Duration.ofMillis(200);

    assertThat(fetch(serve(exchange -> exchange.sendResponseHeaders(200, 0)), ""))
        .isEqualTo("timeout: no whole answer within 200ms");
  }

  @Test
  void plainProxyIsAskedForTheWholeUrl() throws Exception {
    int target = serve(page("direct 1"));

    assertThat(fetch(target, "proxy_url: 'http://127.0.0.1:" + serve(page("a 1")) + "'"))
        .isEqualTo("a 1");
    assertThat(requests.get(0).getRequestURI())
        .hasToString("http://127.0.0.1:" + target + "/metrics?k=v");
  }

  @Test
  void checksCertificatesBothWaysAlsoThroughAProxy() throws Exception {
    TestCertificate certificate = TestCertificate.create(folder, "target", "EC");
    TlsConfig files = certificate.install(folder, certificate);
    int port = serveTls(files);
    String own =
        "cert_file: %s, key_file: %s".formatted(files.certFile().get(), files.keyFile().get());
    String ca = "ca_file: " + files.caFile().get();
    https = true;

    assertThat(fetch(port, "tls_config: {%s, %s}".formatted(own, ca))).isEqualTo("a 1");
    assertThat(fetch(port, "tls_config: {%s, %s, server_name: target}".formatted(own, ca)))
        .isEqualTo("a 1");
    assertThat(fetch(port, "tls_config: {%s, %s, server_name: wrong}".formatted(own, ca)))
        .startsWith("tls");
    assertThat(fetch(port, "tls_config: {%s}".formatted(own))).startsWith("tls");
    assertThat(fetch(port, "tls_config: {%s, insecure_skip_verify: true}".formatted(own)))
        .isEqualTo("a 1");
    assertThat(fetch(port, "tls_config: {%s}".formatted(ca))).matches("(tls|connection): .*");
    try (ServerSocket proxy = new ServerSocket(0, 1, LOOPBACK)) {
      Future<String> head = threads.submit(() -> tunnel(proxy, port));
      String keys = "tls_config: {%s, %s}, proxy_url: 'http://127.0.0.1:%d'";
      assertThat(fetch(port, keys.formatted(own, ca, proxy.getLocalPort()))).isEqualTo("a 1");
      assertThat(head.get(60, SECONDS)).startsWith("CONNECT 127.0.0.1:" + port);
    }
  }

  /** The page, or the failure's reason and message. */
  private String fetch(int port, String jobKeys) throws Exception {
    String config = "scrape: {jobs: [{job_name: j, namespaces: [n], " + jobKeys + "}]}";
    var access = ConfigLoader.parse(config).scrape().jobs().get(0).access();
    CompletableFuture<String> result = new CompletableFuture<>();
    fetcher.fetch(
        new PageRequest(
            https,
            new Address("127.0.0.1", port),
            "/metrics",
            "k=v",
            timeout,
            MAX_BYTES,
            true,
            access),
        new Fetcher.Outcome() {
          @Override
          public void fetched(Page page) {
            ByteWriter text = new ByteWriter();
            if (releasing) {
              page.release().run();
            }
            try {
              page.unpack(MAX_BYTES, text);
              result.complete(new String(text.toArray(), UTF_8));
            } catch (ScrapeFailure failure) {
              failed(failure);
            }
          }

          @Override
          public void failed(ScrapeFailure failure) {
            result.complete(failure.reason().label() + ": " + failure.getMessage());
          }
        });
    return result.get(90, SECONDS);
  }

  private static HttpHandler page(String text) {
    return exchange -> {
      exchange.sendResponseHeaders(200, text.length());
      exchange.getResponseBody().write(text.getBytes(UTF_8));
      exchange.close();
    };
  }

  private int serve(HttpHandler handler) throws IOException {
    return start(HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0), handler);
  }

  private int serveTls(TlsConfig files) throws IOException {
    HttpsServer server = HttpsServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(Certificates.load(files).newContext()) {
          @Override
          public void configure(HttpsParameters connection) {
            SSLParameters parameters = getSSLContext().getDefaultSSLParameters();
            parameters.setNeedClientAuth(true);
            connection.setSSLParameters(parameters);
          }
        });
    return start(server, page("a 1"));
  }

  private int start(HttpServer server, HttpHandler handler) {
    server.createContext(
        "/",
        exchange -> {
          requests.add(exchange);
          handler.handle(exchange);
        });
    server.setExecutor(threads);
    server.start();
    servers.add(server);
    return server.getAddress().getPort();
  }

  /** Joins one client to the port, and returns what it asked for. */
  private String tunnel(ServerSocket proxy, int port) throws IOException {
    try (Socket client = proxy.accept();
        Socket target = new Socket(LOOPBACK, port)) {
      String head = readHead(client);
      client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
      Future<Long> up =
          threads.submit(() -> client.getInputStream().transferTo(target.getOutputStream()));
      try {
        target.getInputStream().transferTo(client.getOutputStream());
      } catch (IOException clientHasItsPage) {
        up.cancel(true);
      }
      return head;
    }
  }

  private static String readHead(Socket socket) throws IOException {
    StringBuilder head = new StringBuilder();
    for (int next; head.indexOf("\r\n\r\n") < 0 && (next = socket.getInputStream().read()) >= 0; ) {
      head.append((char) next);
    }
    return head.toString();
  }
}
