package dev.weir.aggregator.write.send;

import dev.weir.aggregator.write.encode.V2Converter;
import dev.weir.aggregator.write.queue.Backlog;
import dev.weir.aggregator.write.queue.DiskQueue;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Delivers one destination's queue.
 *
 * <p>Batches are never merged, one is cut only ever in the same places, and nothing newer of its
 * series is sent until its delivery is on disk. So whatever is sent again, after a timeout or a
 * crash, is either wholly new to the store or wholly known to it, and refusing it costs no sample.
 */
public final class Sender implements Agent {
  // Leaves room for others beside a tenant whose requests hang.
  private static final int TENANTS_AT_FULL_SPEED = 4;
  private static final int MAX_TURNS_PER_CYCLE = 256;
  private static final long DISK_RETRY_MILLIS = 1_000;

  private record Answer(Delivery delivery, StoreResponse response) {}

  private final Destination destination;
  private final DiskQueue queue;
  private final StoreClient client;
  private final Clock clock;
  private final RandomGenerator random;
  private final TenantCursors lanes;
  private final Negotiation negotiation;
  private final DeliveryCounters tally;
  private final V2Converter converter = new V2Converter();
  private final Queue<Answer> answers = new ConcurrentLinkedQueue<>();
  private final int maxInFlight;
  private volatile @Nullable Map<String, Long> holds;
  private volatile BooleanSupplier mayWrite = () -> true;
  private volatile long discardedFlushId = -1;
  private @Nullable Map<String, Long> appliedHolds;
  private long nowMillis;
  private long nextScanMillis;
  private int inFlight;
  private int probesInFlight;

  public Sender(
      Destination destination,
      DiskQueue queue,
      StoreClient client,
      Clock clock,
      Drops drops,
      RandomGenerator random) {
    this.destination = destination;
    this.queue = queue;
    this.client = client;
    this.clock = clock;
    this.random = random;
    this.lanes = new TenantCursors(queue);
    this.negotiation = new Negotiation(destination);
    this.tally = new DeliveryCounters(destination.name(), drops);
    this.maxInFlight = destination.maxInFlight() * TENANTS_AT_FULL_SPEED;
  }

  /** Each named lane sends no flush from its id on. Nothing is sent before the first call. */
  public void holdBack(Map<String, Long> firstFlushIdByLane) {
    holds = firstFlushIdByLane;
  }

  /** No request starts while this is false. */
  public void fence(BooleanSupplier condition) {
    mayWrite = condition;
  }

  /** Batches of the flushes up to this one are dropped when their turn comes. */
  public void discardThrough(long flushId) {
    discardedFlushId = flushId;
  }

  /** Adds the lanes that have yet to deliver this flush or an earlier one. Safe on any thread. */
  public void addUndelivered(long flushId, Set<String> laneNames) {
    long oldest = queue.backlog().oldestFlushId();
    if (oldest == Backlog.NONE || oldest > flushId) {
      return;
    }
    synchronized (this) {
      // Another aggregator will send newer samples on the strength of this answer.
      queue.syncProgress();
      try {
        lanes.forEachTenantBehind(flushId, tenant -> laneNames.add(destination.laneName(tenant)));
      } catch (IOException e) {
        laneNames.add(destination.laneName(""));
        reportDisk(e);
      }
    }
  }

  /** Safe on any thread. */
  public DestinationStats stats() {
    return tally.stats(queue.backlog(), negotiation.usesV2(), clock.millis());
  }

  /** When a retry is next due; {@link Long#MAX_VALUE} if none waits. */
  public long nextDueMillis() {
    return lanes.nextDueMillis();
  }

  /** Whether it waits for the answer to a request that has not failed before. */
  public boolean awaitsFirstAnswer() {
    return inFlight > probesInFlight;
  }

  @Override
  public synchronized int doWork() {
    readClock();
    int work = 0;
    for (Answer answer = answers.poll(); answer != null; answer = answers.poll()) {
      onAnswer(answer.delivery(), answer.response());
      work++;
    }
    tally.evicted(queue.trim(destination.maxQueueBytes()));
    Map<String, Long> newest = holds;
    if (!Objects.equals(newest, appliedHolds)) {
      appliedHolds = newest;
      lanes.releaseHeld();
    }
    lanes.releaseDue(nowMillis);
    return work + scan() + serveLanes();
  }

  private void readClock() {
    long previous = nowMillis;
    nowMillis = clock.millis();
    if (nowMillis < previous) {
      // Otherwise every wait would grow by as much as the clock was set back.
      lanes.releaseDue(Long.MAX_VALUE);
      nextScanMillis = 0;
    }
  }

  private int scan() {
    try {
      return nowMillis >= nextScanMillis && lanes.scan() ? 1 : 0;
    } catch (IOException e) {
      nextScanMillis = nowMillis + DISK_RETRY_MILLIS;
      reportDisk(e);
      return 0;
    }
  }

  private int serveLanes() {
    int turns = 0;
    while (turns < MAX_TURNS_PER_CYCLE && inFlight < maxInFlight && mayWrite.getAsBoolean()) {
      // However many tenants fail, half of the requests are left for those that do not.
      TenantCursor lane = lanes.next(probesInFlight < maxInFlight / 2);
      if (lane == null) {
        break;
      }
      turns++;
      try {
        serve(lane);
      } catch (IOException e) {
        lanes.backOff(lane, nowMillis + DISK_RETRY_MILLIS);
        reportDisk(e);
      }
    }
    return turns;
  }

  private void serve(TenantCursor lane) throws IOException {
    if (lane.finishedFlush()) {
      lanes.advance(lane);
    } else if (isHeld(lane)) {
      lanes.hold(lane);
    } else {
      Delivery delivery = lane.take(destination.maxInFlight());
      if (delivery != null) {
        start(delivery);
        lanes.wake(lane);
      }
    }
  }

  private boolean isHeld(TenantCursor lane) {
    return appliedHolds == null
        || lane.flushId
            >= appliedHolds.getOrDefault(destination.laneName(lane.tenant), Backlog.NONE);
  }

  private void start(Delivery delivery) throws IOException {
    TenantCursor lane = delivery.lane;
    Payload request;
    try {
      byte[] bytes = queue.read(delivery.queued);
      if (bytes == null) {
        lane.settled();
        return;
      }
      request = delivery.nextRequest(bytes);
    } catch (IOException e) {
      lane.repeat(delivery);
      throw e;
    }
    if (request == null) {
      settle(delivery);
      return;
    }
    if (delivery.queued.flushId() <= discardedFlushId) {
      tally.takenOver(delivery.samplesLeft());
      settle(delivery);
      return;
    }
    if (delivery.followsOthers) {
      queue.syncProgress();
    }
    delivery.v2 = negotiation.sendAsV2(delivery, nowMillis);
    byte[] body =
        delivery.v2 ? converter.convert(request.batch(), request.bytes()) : request.v1Body();
    delivery.bodyBytes = body.length;
    delivery.probe = lane.failing();
    countInFlight(delivery, 1);
    tally.started(delivery);
    client.send(
        new StoreRequest(lane.tenant, delivery.v2, body, delivery.failedAttempts),
        response -> answers.add(new Answer(delivery, response)));
  }

  private void onAnswer(Delivery delivery, StoreResponse response) {
    countInFlight(delivery, -1);
    if (response.deduplicated()) {
      tally.deduplicated(delivery, response);
      delivery.accepted();
      goOn(delivery);
    } else if (negotiation.misunderstood(delivery, response, nowMillis)) {
      delivery.lane.repeat(delivery);
    } else if (response.succeeded()) {
      tally.accepted(delivery);
      delivery.accepted();
      goOn(delivery);
    } else if (response.tooLarge() && delivery.samples() > 1) {
      tally.tooLarge(delivery, nowMillis);
      delivery.split();
      goOn(delivery);
    } else if (response.refusesBatch()) {
      tally.refused(delivery, response);
      delivery.refused();
      goOn(delivery);
    } else {
      tally.failed(delivery, response, nowMillis);
      retryLater(delivery, response.retryAfterMillis());
    }
    lanes.wake(delivery.lane);
  }

  private void goOn(Delivery delivery) {
    delivery.lane.backoff.reset();
    if (delivery.finished()) {
      settle(delivery);
    } else {
      delivery.lane.repeat(delivery);
    }
  }

  private void settle(Delivery delivery) {
    queue.settle(delivery.queued);
    delivery.lane.settled();
  }

  private void retryLater(Delivery delivery, long retryAfterMillis) {
    TenantCursor lane = delivery.lane;
    delivery.failedAttempts++;
    lane.repeat(delivery);
    // Requests that were in flight together fail together, which is one failure and not several.
    boolean waiting = lane.place == TenantCursor.Place.BACKING_OFF;
    if (!waiting || nowMillis + retryAfterMillis > lane.dueMillis) {
      lanes.backOff(
          lane, nowMillis + lane.backoff.nextWaitMillis(nowMillis, retryAfterMillis, random));
    }
  }

  private void countInFlight(Delivery delivery, int change) {
    inFlight += change;
    if (delivery.probe) {
      probesInFlight += change;
    }
  }

  private void reportDisk(IOException e) {
    tally.trouble("samples", "The queue cannot be read: " + e, nowMillis);
  }
}
