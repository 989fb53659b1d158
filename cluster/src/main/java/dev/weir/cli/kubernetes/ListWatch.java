package dev.weir.cli.kubernetes;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import okhttp3.Call;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows some objects on a thread of its own: lists them, watches from there, resumes a watch that
 * ends or breaks, and lists again when it cannot.
 */
final class ListWatch<T> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ListWatch.class);
  private static final String PAGE_SIZE = "500";
  private static final int MAX_DOUBLINGS = 4;

  /** Called on the watch's thread, in the order in which things happened. */
  interface Observer<T> {
    /** Keeps what is needed of an object, so that a long list is never held as JSON. */
    T read(JsonObject object);

    /** These are all that there are. */
    void listed(List<T> objects);

    void changed(T object);

    void deleted(T object);
  }

  /**
   * @param watch how long the server keeps a watch open
   * @param answer how long it may take to answer, or to end a watch, before it counts as hung
   * @param pause the least time between two watches; it doubles with each failure
   */
  record Timing(Duration watch, Duration answer, Duration pause) {
    static final Timing USUAL =
        new Timing(Duration.ofSeconds(30), Duration.ofSeconds(10), Duration.ofMillis(250));
  }

  private final ApiServer server;
  private final WatchedObjects selection;
  private final Timing timing;
  private final Observer<T> observer;
  private final Thread thread = new Thread(this::run, "weir-kubernetes");
  private final Semaphore wakeUps = new Semaphore(0);
  private volatile Optional<String> trouble = Optional.of("the API server has not answered");
  private volatile boolean closed;

  // Guarded by this.
  private @Nullable CountDownLatch wantedList;
  private @Nullable Call call;

  // Confined to the thread. No version means that a list is due.
  private @Nullable String version;
  private int failures;

  ListWatch(ApiServer server, WatchedObjects selection, Timing timing, Observer<T> observer) {
    this.server = server;
    this.selection = selection;
    this.timing = timing;
    this.observer = observer;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Why the observer may be out of date. */
  Optional<String> trouble() {
    return trouble;
  }

  /**
   * Returns true once the observer has been given a list that was asked for after this call. It
   * goes through the watch's thread, so no older event can follow it.
   */
  boolean listAfresh(Duration timeout) {
    CountDownLatch listed;
    synchronized (this) {
      listed = wantedList == null ? new CountDownLatch(1) : wantedList;
      wantedList = listed;
      interruptCall();
    }
    return Uninterruptibles.awaitUninterruptibly(listed, timeout);
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      interruptCall();
    }
    if (thread.isAlive()) {
      // Bounded, because a name lookup cannot be cancelled.
      Uninterruptibles.joinUninterruptibly(thread, Duration.ofSeconds(1));
    }
  }

  private void interruptCall() {
    if (call != null) {
      call.cancel();
    }
    wakeUps.release();
  }

  private void run() {
    while (!closed) {
      wakeUps.drainPermits();
      try {
        step();
      } catch (IOException | RuntimeException e) {
        // The client reports a broken stream, and JSON that is not as expected, unchecked.
        if (wakeUps.availablePermits() == 0) {
          failed(e);
        }
      }
      long millis = timing.pause().toMillis() << Math.min(failures, MAX_DOUBLINGS);
      Duration pause = Duration.ofMillis(millis + ThreadLocalRandom.current().nextLong(millis));
      var unused = Uninterruptibles.tryAcquireUninterruptibly(wakeUps, pause);
    }
  }

  private void step() throws IOException {
    CountDownLatch wanted;
    synchronized (this) {
      wanted = wantedList;
    }
    String from = wanted != null || version == null ? list() : version;
    synchronized (this) {
      if (wanted != null && wakeUps.availablePermits() == 0) {
        wantedList = null;
        wanted.countDown();
      }
    }
    Map<String, String> query =
        Map.of(
            "watch",
            "true",
            "allowWatchBookmarks",
            "true",
            "resourceVersion",
            from,
            "timeoutSeconds",
            Long.toString(timing.watch().toSeconds()));
    server.watch(prepare(query, timing.watch().plus(timing.answer())), this::onEvent);
    working();
  }

  /** A list that names no version is read from the leader, so it is never stale. */
  private String list() throws IOException {
    List<T> objects = new ArrayList<>();
    Map<String, String> query = Map.of("limit", PAGE_SIZE);
    while (true) {
      JsonObject page = server.read(prepare(query, timing.answer()));
      if (page.get("items").isJsonArray()) {
        page.getAsJsonArray("items").forEach(o -> objects.add(observer.read(o.getAsJsonObject())));
      }
      JsonElement next = page.getAsJsonObject("metadata").get("continue");
      if (next == null || next.getAsString().isEmpty()) {
        String listed = versionOf(page);
        observer.listed(objects);
        version = listed;
        trouble = Optional.empty();
        return listed;
      }
      query = Map.of("limit", PAGE_SIZE, "continue", next.getAsString());
    }
  }

  private void onEvent(String type, JsonObject object) {
    switch (type) {
      case "ADDED", "MODIFIED" -> observer.changed(observer.read(object));
      case "DELETED" -> observer.deleted(observer.read(object));
      default -> {} // a bookmark, which only moves the version on
    }
    version = versionOf(object);
    working();
  }

  private void working() {
    if (failures > 1) {
      LOG.info("Watching {} again", selection.path());
    }
    failures = 0;
    trouble = Optional.empty();
  }

  /** One broken watch is routine, and is resumed. A second may be broken by its version. */
  private void failed(Exception e) {
    failures++;
    if (failures > 1 || e instanceof ApiFailure) {
      version = null;
    }
    if (e instanceof ApiFailure failure && failure.expired()) {
      return;
    }
    String why = e instanceof IOException ? e.getMessage() : Throwables.getRootCause(e).toString();
    trouble = Optional.of(String.valueOf(why));
    if (failures > 1 && Integer.bitCount(failures) == 1) {
      LOG.warn("Cannot watch {}, and will keep trying: {}", selection.path(), why);
    }
  }

  private Call prepare(Map<String, String> query, Duration timeout) throws IOException {
    Call next = server.call(selection, query, timeout);
    synchronized (this) {
      call = next;
      if (closed || wakeUps.availablePermits() > 0) {
        next.cancel();
      }
    }
    return next;
  }

  private static String versionOf(JsonObject object) {
    return object.getAsJsonObject("metadata").get("resourceVersion").getAsString();
  }
}
