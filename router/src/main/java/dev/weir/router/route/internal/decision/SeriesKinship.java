package dev.weir.router.route.internal.decision;

import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.hash.Hashes;
import dev.weir.router.route.Metric;
import dev.weir.router.route.internal.labels.LabelList;

/**
 * The hashes by which an aggregator finds the series that belong with the current one: the other
 * parts of its histogram, and its copies from other replicas.
 */
public final class SeriesKinship {
  private long sharedOrigin;
  private long whole;
  private long replica;

  public void metric(Metric metric) {
    sharedOrigin = metric.origin - metric.ownOrigin;
  }

  /** Takes the sender and the point as they came, before any merging. */
  public void series(MetricPlan metric, LabelList sender, LabelList point, long seriesHash) {
    boolean replicated = sender.replicaIdentity != 0 || point.replicaIdentity != 0;
    whole = seriesHash;
    replica = 0;
    if (metric.part == HistogramPart.NONE && !replicated) {
      return;
    }
    long ofMetric = Hashes.combine(metric.wholeHash, sharedOrigin);
    long ofPoint = point.identity - (metric.part == HistogramPart.BUCKET ? point.boundIdentity : 0);
    if (metric.part != HistogramPart.NONE) {
      whole = Hashes.combine(ofMetric, sender.identity) + ofPoint;
    }
    if (replicated) {
      // Replicas that are scraped are different targets, which must not tell their series apart.
      long ofSender = sender.identity - sender.replicaIdentity - sender.unlabelledIdentity;
      replica = whole - (Hashes.combine(ofMetric, ofSender) + ofPoint - point.replicaIdentity);
    }
  }

  /** The hash of the series' histogram, if it is a part of one. */
  public long whole() {
    return whole;
  }

  /** 0 if the series has no replica label; see {@link FamilyTraits#replica}. */
  long replica() {
    return replica;
  }
}
