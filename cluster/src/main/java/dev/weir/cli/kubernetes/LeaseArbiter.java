package dev.weir.cli.kubernetes;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.gson.JsonObject;
import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.config.KubernetesConfig.StatefulSet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps each aggregator's entry in a Kubernetes Lease that is named like its pod. */
final class LeaseArbiter implements Arbiter, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LeaseArbiter.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final long WARN_EVERY_NANOS = Duration.ofMinutes(1).toNanos();
  private static final DateTimeFormatter MICRO_TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final int HEX = 16;

  private interface Request {
    Entry make() throws IOException;
  }

  private final ApiServer server;
  private final StatefulSet set;
  private final String collection;
  // Callers have one call at a time for each member, which bounds the threads.
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setNameFormat("weir-lease-%d").setDaemon(true).build());
  private final AtomicLong warnedNanos = new AtomicLong(System.nanoTime() - WARN_EVERY_NANOS);

  LeaseArbiter(ApiServer server, StatefulSet set) {
    this.server = server;
    this.set = set;
    this.collection = "/apis/coordination.k8s.io/v1/namespaces/" + set.namespace() + "/leases";
  }

  @Override
  public CompletableFuture<Entry> read(int index) {
    return start(
        () -> {
          try {
            return parse(server.exchange("GET", collection + "/" + name(index), null, TIMEOUT));
          } catch (ApiFailure e) {
            if (e.notFound()) {
              return Entry.NONE;
            }
            throw e;
          }
        });
  }

  @Override
  public CompletableFuture<Entry> replace(int index, Entry entry) {
    JsonObject lease = format(index, entry);
    return start(
        () ->
            parse(
                entry.version().isEmpty()
                    ? server.exchange("POST", collection, lease, TIMEOUT)
                    : server.exchange("PUT", collection + "/" + name(index), lease, TIMEOUT)));
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private CompletableFuture<Entry> start(Request request) {
    try {
      return CompletableFuture.supplyAsync(() -> make(request), threads);
    } catch (RejectedExecutionException closed) {
      return CompletableFuture.failedFuture(closed);
    }
  }

  private Entry make(Request request) {
    try {
      return request.make();
    } catch (IOException e) {
      if (!(e instanceof ApiFailure failure && failure.conflict())) {
        warn(e);
      }
      throw new UncheckedIOException(e);
    }
  }

  private void warn(IOException e) {
    long last = warnedNanos.get();
    long now = System.nanoTime();
    if (now - last >= WARN_EVERY_NANOS && warnedNanos.compareAndSet(last, now)) {
      LOG.warn(
          "Nothing can be taken over while the Leases in namespace {} cannot be used: {}",
          set.namespace(),
          e instanceof ApiFailure failure && failure.forbidden()
              ? "the service account needs to get, create and update leases"
              : e.getMessage());
    }
  }

  private String name(int index) {
    return set.name() + "-" + index;
  }

  private JsonObject format(int index, Entry entry) {
    JsonObject metadata = new JsonObject();
    metadata.addProperty("name", name(index));
    if (!entry.version().isEmpty()) {
      metadata.addProperty("resourceVersion", entry.version());
    }
    // A write that changes nothing would keep its version.
    String nonce = Long.toHexString(ThreadLocalRandom.current().nextLong());
    metadata.add("annotations", object(Map.of("weir.dev/write", nonce)));
    metadata.add("labels", object(Map.of("weir.dev/statefulset", set.name())));
    JsonObject spec = new JsonObject();
    if (entry.holder() != 0) {
      spec.addProperty("holderIdentity", Long.toHexString(entry.holder()));
    }
    if (entry.afterMillis() > 0) {
      spec.addProperty("leaseDurationSeconds", entry.afterMillis() / 1000);
      spec.addProperty("renewTime", MICRO_TIME.format(Instant.ofEpochMilli(entry.renewedMillis())));
    }
    JsonObject lease = object(Map.of("apiVersion", "coordination.k8s.io/v1", "kind", "Lease"));
    lease.add("metadata", metadata);
    lease.add("spec", spec);
    return lease;
  }

  private static JsonObject object(Map<String, String> fields) {
    JsonObject object = new JsonObject();
    fields.forEach(object::addProperty);
    return object;
  }

  private static Entry parse(JsonObject lease) throws IOException {
    try {
      JsonObject spec = lease.has("spec") ? lease.getAsJsonObject("spec") : new JsonObject();
      String holder = text(spec, "holderIdentity");
      String renewed = text(spec, "renewTime");
      String seconds = text(spec, "leaseDurationSeconds");
      return new Entry(
          lease.getAsJsonObject("metadata").get("resourceVersion").getAsString(),
          holder.isEmpty() ? 0 : Long.parseUnsignedLong(holder, HEX),
          renewed.isEmpty() ? 0 : OffsetDateTime.parse(renewed).toInstant().toEpochMilli(),
          seconds.isEmpty() ? 0 : 1000 * Long.parseLong(seconds));
    } catch (RuntimeException e) {
      throw new IOException("one has an aggregator's name, and was not written by Weir", e);
    }
  }

  private static String text(JsonObject object, String field) {
    return object.has(field) ? object.get(field).getAsString() : "";
  }
}
