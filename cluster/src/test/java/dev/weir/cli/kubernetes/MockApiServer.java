package dev.weir.cli.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.weir.loadtest.process.Loopback;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;

/**
 * An API server on loopback with one StatefulSet, {@code metrics/weir}, pods, and faults on demand.
 * A collection is named by its path, a question mark and its selector.
 */
public final class MockApiServer implements AutoCloseable {
  private static final String SET =
      "/apis/apps/v1/namespaces/metrics/statefulsets?metadata.name=weir";
  private static final String EXPIRED =
      """
      {"type":"ERROR","object":{"kind":"Status","apiVersion":"v1","metadata":{},\
      "status":"Failure","message":"too old resource version","reason":"Expired","code":410}}""";

  private final int port = Loopback.freePort();
  private final SSLContext tls;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  // The event at position n has the resource version n + 1.
  private final List<Event> events = new ArrayList<>();
  private final List<String> requests = new ArrayList<>();
  private final List<OpenWatch> watches = new ArrayList<>();
  private final Set<String> allowed = new HashSet<>(Set.of(SET));
  private final Table<String, String, String> pods = HashBasedTable.create();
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

  private record Event(String collection, String json) {}

  private static final class OpenWatch {
    Fate fate;
  }

  public MockApiServer(int replicas) throws IOException {
    this(replicas, null);
  }

  MockApiServer(int replicas, SSLContext tls) throws IOException {
    this.tls = tls;
    scale(replicas);
    comeBack();
  }

  /** For {@link Pods}. */
  public String ringKeys() {
    return "api_server: '%s', namespace: metrics, statefulset: weir".formatted(url());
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
    publish(SET, type, object);
  }

  synchronized void delete() {
    object = null;
    publish(SET, "DELETED", stub().replace("\"spec\":{}", "\"spec\":{\"replicas\":1}"));
  }

  synchronized void allow(String... collections) {
    allowed.addAll(List.of(collections));
  }

  /** {@code VERSION} in the pod stands for its resource version. */
  synchronized void putPod(String collection, String name, String pod) {
    String type = pods.put(collection, name, pod) == null ? "ADDED" : "MODIFIED";
    publish(collection, type, pod);
  }

  synchronized void deletePod(String collection, String name) {
    publish(collection, "DELETED", pods.remove(collection, name));
  }

  synchronized void bookmark() {
    publish(SET, "BOOKMARK", stub());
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
    server.createContext("/", this::serve);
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

  private void publish(String collection, String type, String subject) {
    String versioned = subject.replace("VERSION", "" + (events.size() + 1));
    events.add(new Event(collection, "{\"type\":\"%s\",\"object\":%s}".formatted(type, versioned)));
    notifyAll();
  }

  private synchronized void serve(HttpExchange exchange) throws IOException {
    Map<String, String> query =
        Splitter.on('&')
            .withKeyValueSeparator(Splitter.on('=').limit(2))
            .split(exchange.getRequestURI().getQuery());
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    String collection =
        exchange.getRequestURI().getPath()
            + "?"
            + query.getOrDefault("fieldSelector", "")
            + query.getOrDefault("labelSelector", "");
    int status = statusFor(exchange.getRequestHeaders().getFirst("Authorization"), collection);
    exchange.sendResponseHeaders(status, 0);
    if (status != 200) {
      send(exchange, "{\"kind\":\"Status\",\"apiVersion\":\"v1\",\"code\":" + status + "}");
    } else if (query.containsKey("watch")) {
      requests.add("watch " + query.get("resourceVersion"));
      watch(exchange, collection, query);
    } else {
      requests.add("list");
      send(
          exchange,
          "{\"metadata\":{\"resourceVersion\":\"%d\"},\"items\":[%s]}"
              .formatted(events.size(), items(collection)));
    }
    exchange.close();
  }

  private String items(String collection) {
    return collection.equals(SET) && object != null
        ? object
        : String.join(",", pods.row(collection).values());
  }

  private int statusFor(String authorization, String collection) {
    if (token != null && !("Bearer " + token).equals(authorization)) {
      return 401;
    }
    // As a role with resourceNames does.
    if (!allowed.contains(collection)) {
      return 403;
    }
    return refusal == 0 ? 200 : refusal;
  }

  /** An exception makes the HTTP server drop the connection in the middle of the body. */
  private void watch(HttpExchange exchange, String collection, Map<String, String> query)
      throws IOException {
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
          Event event = events.get(sent++);
          if (event.collection().equals(collection)) {
            send(exchange, event.json());
          }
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
