package dev.weir.router.route;

import dev.weir.common.config.Config;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.types.internal.TenantTypes;
import dev.weir.router.pods.PodDirectory;
import org.jspecify.annotations.Nullable;

/**
 * What every input protocol feeds. For one thread and one protocol; of the arrays that it is given
 * it keeps only the tenant, until the request ends.
 *
 * <pre>{@code
 * ingest.begin(writer, forwarder.ring(), tenant);
 * ingest.senderAttributes().add(...);  // optional, as is the next line
 * ingest.sender();
 * ingest.metric(metric);
 * if (!ingest.knownPoint(bytes, offset, length)) {
 *   ingest.pointAttributes().add(...);
 *   ingest.point();
 * }
 * ingest.times(0, nowNanos);
 * ingest.number(3);
 * Receipt receipt = ingest.finish();
 * }</pre>
 *
 * <p>A new sender needs its metric named again, and a new metric its point. A series that must be
 * refused is fed like any other: its samples are counted as rejected. A request that is abandoned
 * before {@link #finish} leaves no trace, not even in the counts of drops.
 */
public interface Ingest {
  /**
   * Starts a request, with no sender, on the newest rules. The tenant is empty if the request has
   * none. Several, joined by {@code |}, are those among which {@code tenant.label} may choose.
   */
  void begin(RequestWriter writer, Ring ring, byte[] tenant);

  /** The configuration that this request is routed by. */
  Config config();

  /** What is remembered of the types of this request's metrics; null if nothing ever is. */
  default @Nullable TenantTypes types() {
    return null;
  }

  /** The pods that senders may be. */
  PodDirectory pods();

  /** An empty list for the next sender's attributes. */
  Attributes senderAttributes();

  /** The series that follow come from the sender that {@link #senderAttributes} now describes. */
  void sender();

  /** The series that follow come from no known sender, as at the start of a request. */
  void noSender();

  /** The points that follow are of this metric, which is copied. */
  void metric(Metric metric);

  /**
   * Selects the point whose attributes were encoded as these bytes, if it is remembered. If not,
   * the caller goes on to {@link #pointAttributes} and {@link #point}, and it will be remembered.
   * The bytes alone must determine the attributes; see {@link #forgetPoints}.
   */
  boolean knownPoint(byte[] bytes, int offset, int length);

  /** An empty list for the next point's attributes. */
  Attributes pointAttributes();

  /** Selects the point that {@link #pointAttributes} now describes. */
  void point();

  /** For when the same bytes have come to mean other attributes, as after a reload. */
  void forgetPoints();

  /**
   * Returns a number by which {@link #select} finds the current series again, until the request
   * ends or its sender changes. The deltas of a kept series that have the same time are combined.
   */
  int keep();

  /** Returns to a kept series. To go on to another, name its metric and its point. */
  void select(int kept);

  /** The times of the samples that follow. A start of 0 means none. */
  void times(long startNanos, long timeNanos);

  void number(double value);

  /** Whether the current series has outputs, and none of them can take such a number. */
  boolean refuses(double value);

  /** A gauge that is a summary's quantile, and so is kept out of sums. */
  void quantile(double value);

  /** A measurement that counts {@code weight} times, or a delta that is the sum of that many. */
  void weighted(double value, double weight);

  /** A member of a set. */
  void member(long memberHash);

  /** A histogram or a summary, which may be changed by the call. */
  void histogram(HistogramPoint point);

  /** The series has ended. */
  void stale();

  /** An empty list for the next exemplar's labels. */
  Attributes exemplarAttributes();

  /** An exemplar of the current series' next sample. What a store would refuse is left out. */
  void exemplar(double value, long timeNanos);

  /**
   * Gives the waiting exemplars to the current series' rollups, where no sample follows. A time of
   * 0 discards them.
   */
  void exemplarsAlone(long timeNanos);

  /** How many points of this request have been rejected so far. */
  long rejectedPoints();

  /** Counts one point of the current metric as rejected, for breaking its protocol's rules. */
  void reject(String fault);

  /**
   * Ends the request, whose writer is then ready to forward once it has an id, if it needs one. The
   * receipt holds until the next request.
   */
  Receipt finish();
}
