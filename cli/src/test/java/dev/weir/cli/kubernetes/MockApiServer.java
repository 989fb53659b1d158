package dev.weir.cli.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.weir.loadtest.process.Loopback;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;

/** An API server on loopback with one StatefulSet, {@code metrics/weir}, and faults on demand. */
final class MockApiServer implements AutoCloseable {
  private static final String PATH = "/apis/apps/v1/namespaces/metrics/statefulsets";
  private static final String EXPIRED =
      """
      {"type":"ERROR","object":{"kind":"Status","apiVersion":"v1","metadata":{},\
      "status":"Failure","message":"too old resource version","reason":"Expired","code":410}}""";

  private final int port = Loopback.freePort();
  private final SSLContext tls;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  // The event at position n has the resource version n + 1.
  private final List<String> events = new ArrayList<>();
  private final List<String> requests = new ArrayList<>();
  private final List<OpenWatch> watches = new ArrayList<>();
  private HttpServer server;
  private String object;
  private String token;
  private int oldestVersion;
  private int refusal;
  private boolean holdingEvents;

  /** What becomes of the watches that are open. */
  enum Fate {
    END,
    BREAK,
    HANG,
    GARBLE
  }

  private static final class OpenWatch {
    Fate fate;
  }

  MockApiServer(int replicas) throws IOException {
    this(replicas, null);
  }

  MockApiServer(int replicas, SSLContext tls) throws IOException {
    this.tls = tls;
    scale(replicas);
    comeBack();
  }

  URI url() {
    return URI.create((tls == null ? "http://" : "https://") + Loopback.address(port));
  }

  void scale(int replicas) {
    put("\"replicas\":" + replicas, replicas);
  }

  synchronized void put(String spec, int readyPods) {
    String type = object == null ? "ADDED" : "MODIFIED";
    object =
        """
        {"kind":"StatefulSet","apiVersion":"apps/v1","metadata":{"name":"weir",\
        "resourceVersion":"%d"},"spec":{%s,"fieldOfALaterKubernetes":true},\
        "status":{"replicas":%d,"readyReplicas":%3$d}}"""
            .formatted(events.size() + 1, spec, readyPods);
    publish(type, object);
  }

  synchronized void delete() {
    object = null;
    publish("DELETED", stub().replace("\"spec\":{}", "\"spec\":{\"replicas\":1}"));
  }

  synchronized void bookmark() {
    publish("BOOKMARK", stub());
  }

  /** Forgets the events so far, so that a watch that has not had them all expires. */
  synchronized void compact() {
    oldestVersion = events.size();
    notifyAll();
  }

  /** While they are held, lists are current and watches are behind. */
  synchronized void holdEvents(boolean hold) {
    holdingEvents = hold;
    notifyAll();
  }

  synchronized void inflict(Fate fate) {
    watches.forEach(watch -> watch.fate = fate);
    watches.clear();
    notifyAll();
  }

  synchronized void requireToken(String required) {
    token = required;
  }

  /** Answers every request with this status; 0 ends that. */
  synchronized void refuseWith(int status) {
    refusal = status;
  }

  synchronized int openWatches() {
    return watches.size();
  }

  /** Those that were served, each as {@code list} or {@code watch VERSION}. */
  synchronized List<String> requests() {
    return List.copyOf(requests);
  }

  void goAway() {
    server.stop(0);
    inflict(Fate.BREAK);
  }

  void comeBack() throws IOException {
    if (tls == null) {
      server = HttpServer.create(Loopback.socketAddress(port), 0);
    } else {
      HttpsServer secure = HttpsServer.create(Loopback.socketAddress(port), 0);
      secure.setHttpsConfigurator(new HttpsConfigurator(tls));
      server = secure;
    }
    server.createContext(PATH, this::serve);
    server.setExecutor(threads);
    server.start();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private String stub() {
    return "{\"kind\":\"StatefulSet\",\"metadata\":{\"resourceVersion\":\"%d\"},\"spec\":{}}"
        .formatted(events.size() + 1);
  }

  private void publish(String type, String subject) {
    events.add("{\"type\":\"%s\",\"object\":%s}".formatted(type, subject));
    notifyAll();
  }

  private synchronized void serve(HttpExchange exchange) throws IOException {
    Map<String, String> query =
        Splitter.on('&')
            .withKeyValueSeparator(Splitter.on('=').limit(2))
            .split(exchange.getRequestURI().getQuery());
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    int status = statusFor(exchange.getRequestHeaders().getFirst("Authorization"), query);
    exchange.sendResponseHeaders(status, 0);
    if (status != 200) {
      send(exchange, "{\"kind\":\"Status\",\"apiVersion\":\"v1\",\"code\":" + status + "}");
    } else if (query.containsKey("watch")) {
      requests.add("watch " + query.get("resourceVersion"));
      watch(exchange, query);
    } else {
      requests.add("list");
      send(
          exchange,
          "{\"metadata\":{\"resourceVersion\":\"%d\"},\"items\":[%s]}"
              .formatted(events.size(), object == null ? "" : object));
    }
    exchange.close();
  }

  private int statusFor(String authorization, Map<String, String> query) {
    if (token != null && !("Bearer " + token).equals(authorization)) {
      return 401;
    }
    // As a role with resourceNames does.
    if (!"metadata.name=weir".equals(query.get("fieldSelector"))) {
      return 403;
    }
    return refusal == 0 ? 200 : refusal;
  }

  /** An exception makes the HTTP server drop the connection in the middle of the body. */
  private void watch(HttpExchange exchange, Map<String, String> query) throws IOException {
    int sent = Integer.parseInt(query.get("resourceVersion"));
    long end =
        System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.parseLong(query.get("timeoutSeconds")));
    OpenWatch watch = new OpenWatch();
    watches.add(watch);
    exchange.getResponseBody().flush();
    try {
      while (watch.fate == Fate.HANG || (watch.fate == null && System.nanoTime() - end < 0)) {
        if (watch.fate == null && sent < oldestVersion) {
          send(exchange, EXPIRED);
          return;
        }
        while (watch.fate == null && !holdingEvents && sent < events.size()) {
          send(exchange, events.get(sent++));
        }
        wait(200);
      }
    } catch (InterruptedException closing) {
      throw new IOException(closing);
    } finally {
      watches.remove(watch);
    }
    if (watch.fate == Fate.BREAK) {
      throw new IOException("broken on purpose");
    } else if (watch.fate == Fate.GARBLE) {
      send(exchange, "{\"type\":\"MODIFIED\",\"object\":{\"spec\":<html>");
    }
  }

  private static void send(HttpExchange exchange, String line) throws IOException {
    exchange.getResponseBody().write((line + "\n").getBytes(UTF_8));
    exchange.getResponseBody().flush();
  }
}
