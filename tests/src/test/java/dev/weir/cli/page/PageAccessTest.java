package dev.weir.cli.page;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.TestCertificate;
import dev.weir.common.tls.TlsConfig;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** The page with TLS and a token, directly and through a proxy that serves it under a prefix. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_CHROMIUM", matches = ".+")
class PageAccessTest {
  private static final String PREFIX = "/tools/weir";
  private static final String SETTINGS =
      """
      tls: {admin: {cert_file: tls/tls.crt, key_file: tls/tls.key}}
      auth: {admin: [{bearer_token: open-sesame}]}
      """;
  private static final List<String> HEADERS =
      List.of("Content-Type", "Content-Security-Policy", "WWW-Authenticate");

  private OneProcess weir;
  private HttpClient client;

  @Test
  void everyPartWorksWithTlsATokenAndAPrefix() throws Exception {
    HttpServer proxy = HttpServer.create(Loopback.socketAddress(0), 0);
    proxy.createContext(PREFIX + "/", this::forward);
    proxy.start();
    try (Workspace workspace = Workspace.temporary();
        Browser browser = Browser.in(workspace)) {
      Path folder = Files.createDirectories(workspace.path("tls"));
      TestCertificate certificate = TestCertificate.create(folder, "weir", "EC");
      client = clientTrusting(certificate.install(folder, certificate));
      weir = new OneProcess(workspace, SETTINGS.replace("tls/", folder + "/"));
      HttpRequest stranger = HttpRequest.newBuilder(upstream("/")).build();
      eventually(
          () ->
              assertThat(client.send(stranger, HttpResponse.BodyHandlers.discarding()).statusCode())
                  .isEqualTo(401));

      visit(browser, "https://me:open-sesame@" + Loopback.address(weir.admin) + "/");
      int port = proxy.getAddress().getPort();
      visit(browser, "http://me:open-sesame@" + Loopback.address(port) + PREFIX + "/");
    } finally {
      proxy.stop(0);
    }
  }

  private void visit(Browser browser, String url) throws Exception {
    browser.open(url);
    browser.click("#sample-form button");
    eventually(
        () -> {
          Statsd.send(weir.statsd, "orders:1|c|#pod:a");
          assertThat(browser.text("#metrics-view")).contains("orders");
          assertThat(browser.text("#sample-view")).contains("orders");
        });
    browser.click("#sample-view button");
    browser.awaitText("#explain-view", "by the default rollup");
    browser.awaitText("#state", "live");
    // The first requests may come before Weir has finished starting.
    assertThat(browser.errors()).filteredOn(error -> !error.contains("status of 503")).isEmpty();
  }

  private URI upstream(String path) {
    return URI.create("https://" + Loopback.address(weir.admin) + path);
  }

  private void forward(HttpExchange exchange) throws IOException {
    var request =
        HttpRequest.newBuilder(
            upstream(exchange.getRequestURI().toString().substring(PREFIX.length())));
    exchange
        .getRequestHeaders()
        .getOrDefault("Authorization", List.of())
        .forEach(value -> request.header("Authorization", value));
    try (exchange) {
      var answer =
          client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray()).join();
      for (String name : HEADERS) {
        answer
            .headers()
            .allValues(name)
            .forEach(value -> exchange.getResponseHeaders().add(name, value));
      }
      exchange.sendResponseHeaders(answer.statusCode(), answer.body().length);
      exchange.getResponseBody().write(answer.body());
    }
  }

  private static HttpClient clientTrusting(TlsConfig files) throws IOException {
    return HttpClient.newBuilder().sslContext(Certificates.load(files).newContext()).build();
  }
}
