package dev.weir.aggregator.write.send;

import dev.weir.aggregator.write.queue.Backlog;
import dev.weir.aggregator.write.queue.DiskQueue;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The tenants that have batches waiting, and whose turn it is. */
final class TenantCursors {
  // With this many tenants behind, further ones wait on disk until one of them has caught up.
  static final int MAX_LANES = 20_000;

  private final DiskQueue queue;
  private final Map<String, TenantCursor> byTenant = new HashMap<>();
  private final ArrayDeque<TenantCursor> healthy = new ArrayDeque<>();
  private final ArrayDeque<TenantCursor> failing = new ArrayDeque<>();
  private final PriorityQueue<TenantCursor> backingOff =
      new PriorityQueue<>(Comparator.comparingLong(lane -> lane.dueMillis));
  private final List<TenantCursor> held = new ArrayList<>();

  // The flush being looked through for tenants, and those of them that have yet to get a lane.
  private long scannedFlushId = -1;
  private final ArrayDeque<String> unplaced = new ArrayDeque<>();

  TenantCursors(DiskQueue queue) {
    this.queue = queue;
  }

  /** Gives lanes to the tenants of the next flush. Returns whether there was anything to do. */
  boolean scan() throws IOException {
    boolean progressed = false;
    if (unplaced.isEmpty()) {
      long next = queue.backlog().flushAfter(scannedFlushId);
      if (next != Backlog.NONE) {
        unplaced.addAll(queue.batches(next).keySet());
        scannedFlushId = next;
        progressed = true;
      }
    }
    while (!unplaced.isEmpty()
        && (byTenant.size() < MAX_LANES || byTenant.containsKey(unplaced.getFirst()))) {
      TenantCursor lane =
          byTenant.computeIfAbsent(
              unplaced.removeFirst(), t -> new TenantCursor(t, scannedFlushId));
      lane.lastFlushId = scannedFlushId;
      wake(lane);
      progressed = true;
    }
    return progressed;
  }

  /** Moves a lane that has finished its flush on to the next, or retires it. */
  void advance(TenantCursor lane) throws IOException {
    long next = queue.backlog().flushAfter(lane.flushId);
    if (next > lane.lastFlushId) {
      byTenant.remove(lane.tenant);
    } else {
      lane.enter(next, queue.batches(next).getOrDefault(lane.tenant, List.of()));
      wake(lane);
    }
  }

  /** May name a tenant twice, and one whose lane has yet to find that it has nothing there. */
  void forEachTenantBehind(long flushId, Consumer<String> action) throws IOException {
    Backlog backlog = queue.backlog();
    for (TenantCursor lane : byTenant.values()) {
      long first = backlog.flushAfter(lane.finishedFlush() ? lane.flushId : lane.flushId - 1);
      if (first <= Math.min(flushId, lane.lastFlushId)) {
        action.accept(lane.tenant);
      }
    }
    if (scannedFlushId <= flushId) {
      unplaced.forEach(action);
    }
    long unscanned = backlog.flushAfter(scannedFlushId);
    while (unscanned != Backlog.NONE && unscanned <= flushId) {
      queue.batches(unscanned).keySet().forEach(action);
      unscanned = backlog.flushAfter(unscanned);
    }
  }

  /** Takes the next lane to serve; a failing one only if allowed. */
  @Nullable TenantCursor next(boolean mayBeFailing) {
    TenantCursor lane = mayBeFailing && !failing.isEmpty() ? failing.poll() : healthy.poll();
    if (lane != null) {
      lane.place = TenantCursor.Place.AWAY;
    }
    return lane;
  }

  /** Puts a lane in line, unless it is there already or has to wait. */
  void wake(TenantCursor lane) {
    if (lane.place == TenantCursor.Place.AWAY) {
      enqueue(lane);
    }
  }

  void backOff(TenantCursor lane, long dueMillis) {
    switch (lane.place) {
      case BACKING_OFF -> backingOff.remove(lane);
      case HELD -> held.remove(lane);
      case READY -> {
        healthy.remove(lane);
        failing.remove(lane);
      }
      case AWAY -> {}
    }
    lane.dueMillis = dueMillis;
    lane.place = TenantCursor.Place.BACKING_OFF;
    backingOff.add(lane);
  }

  void releaseDue(long nowMillis) {
    while (!backingOff.isEmpty() && backingOff.element().dueMillis <= nowMillis) {
      enqueue(backingOff.remove());
    }
  }

  void hold(TenantCursor lane) {
    lane.place = TenantCursor.Place.HELD;
    held.add(lane);
  }

  void releaseHeld() {
    held.forEach(this::enqueue);
    held.clear();
  }

  /** {@link Long#MAX_VALUE} if no lane is backing off. */
  long nextDueMillis() {
    return backingOff.isEmpty() ? Long.MAX_VALUE : backingOff.element().dueMillis;
  }

  private void enqueue(TenantCursor lane) {
    lane.place = TenantCursor.Place.READY;
    (lane.failing() ? failing : healthy).add(lane);
  }
}
