package dev.weir.loadtest.traffic;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The pods of a shape, their reports, and the totals that these add up to. A pod sits in a seat
 * until churn replaces it. Within a round, threads may build requests for different seats at once.
 */
public final class Fleet {
  private static final int CACHED_TEMPLATES = 256;

  /** What a new pod's series stand at when it first reports. */
  public enum FirstReport {
    /** The totals then hold whether or not the receiver counts a first sample. */
    ZERO,
    ONE
  }

  private final Shape shape;
  private final double churn;
  private final int firstCount;
  private final @Nullable Pod[] seats;
  private final LoadingCache<Integer, Template> templatesByCount;
  private final LongAdder increments = new LongAdder();
  private long round;
  private long replaced;
  private int highestCount;

  /** {@code churn} is the share of the pods that each round replaces. */
  public Fleet(Shape shape, Protocol protocol, double churn, FirstReport firstReport) {
    this.shape = shape;
    this.churn = churn;
    firstCount = firstReport == FirstReport.ZERO ? 0 : 1;
    seats = new Pod[shape.pods()];
    templatesByCount =
        CacheBuilder.newBuilder()
            .maximumSize(CACHED_TEMPLATES)
            .build(CacheLoader.from(count -> protocol.template(shape, count)));
  }

  public Shape shape() {
    return shape;
  }

  /** What the reports so far have counted, over all metrics of this kind. */
  public long total(Points points) {
    long series = (long) Collections.frequency(shape.metrics(), points) * Shape.SERIES_PER_METRIC;
    return increments.sum() * series * points.growthPerReport();
  }

  /** The next report of the pods in seats {@code from} up to, but without, {@code to}. */
  public byte[] request(int from, int to) {
    long nowNanos = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    Pod[] pods = new Pod[to - from];
    int length = 0;
    for (int i = 0; i < pods.length; i++) {
      pods[i] = advance(from + i, nowNanos);
      length += template(pods[i]).length();
    }
    byte[] request = new byte[length];
    int offset = 0;
    for (Pod pod : pods) {
      Template template = template(pod);
      template.fill(pod, request, offset);
      offset += template.length();
    }
    return request;
  }

  /** Call during a round. Encoding takes long enough to make the next one's first requests late. */
  void prepareNextRound() {
    templatesByCount.getUnchecked(round == 0 ? firstCount + 1 : highestCount + 2);
  }

  /** Call once every seat has reported. The longest-lived pods are the ones to go. */
  public void endRound() {
    round++;
    highestCount = Stream.of(seats).filter(Objects::nonNull).mapToInt(Pod::count).max().orElse(0);
    for (long due = (long) (churn * (double) (round * seats.length)); replaced < due; replaced++) {
      seats[(int) (replaced % seats.length)] = null;
    }
  }

  private Pod advance(int seat, long nowNanos) {
    Pod sitting = seats[seat];
    Pod pod =
        sitting == null
            ? Pod.born(round * seats.length + seat, seat % shape.services(), firstCount, nowNanos)
            : sitting.next(nowNanos);
    seats[seat] = pod;
    increments.add(Math.min(pod.count(), 1));
    return pod;
  }

  private Template template(Pod pod) {
    return templatesByCount.getUnchecked(pod.count());
  }
}
