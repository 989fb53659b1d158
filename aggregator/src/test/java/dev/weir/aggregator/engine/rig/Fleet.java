package dev.weir.aggregator.engine.rig;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import java.util.Arrays;
import java.util.List;

/** Pods that each report the same series in every round, in bulk. */
public final class Fleet {
  private static final Ring RING = new Ring(List.of("only"));

  private final RequestWriter request = new RequestWriter();
  private final HistogramPoint point = new HistogramPoint();
  private final Recipe recipe;
  private final int seriesPerPod;

  public Fleet(Recipe recipe, int seriesPerPod) {
    this.recipe = recipe;
    this.seriesPerPod = seriesPerPod;
  }

  /** The share of some pods, all born at 1s. Each of their values or counts is {@code value}. */
  public byte[] share(int firstPod, int pods, long timeMillis, int value) {
    request.begin(RING);
    int family =
        request.family(
            recipe.encode(), Bytes.EMPTY, Labels.of(Labels.NAME, "x"), Bytes.EMPTY, Bytes.EMPTY);
    int[] labelSets = new int[seriesPerPod];
    Arrays.setAll(labelSets, i -> request.labelSet(Labels.of("route", "/items/" + i)));
    fillPoint(value);
    for (int pod = firstPod; pod < firstPod + pods; pod++) {
      request.sender(pod + 1, 0, false);
      request.times(Text.time("1s") * 1_000_000, timeMillis * 1_000_000);
      for (int labelSet : labelSets) {
        add(family, labelSet, Hashes.combine(pod, labelSet), value);
      }
    }
    ByteWriter share = new ByteWriter();
    request.writeShare(0, timeMillis, share);
    return share.toArray();
  }

  private void add(int family, int labelSet, long series, int value) {
    switch (recipe.type()) {
      case SET -> request.member(family, labelSet, series, series);
      case CUMULATIVE_COUNTER, DELTA_COUNTER, GAUGE, DELTA_GAUGE, MEASUREMENT ->
          request.number(family, labelSet, series, value);
      default -> request.histogram(family, labelSet, series, point);
    }
  }

  private void fillPoint(int value) {
    boolean explicit =
        recipe.type() == SampleType.CUMULATIVE_HISTOGRAM
            || recipe.type() == SampleType.DELTA_HISTOGRAM;
    point.clear();
    point.count = 20 * value;
    point.sum = value;
    point.scale = 3;
    for (int i = 0; i < 20; i++) {
      point.counts.add(value);
      if (explicit && i > 0) {
        point.bounds.add(i / 4.0);
      }
    }
  }
}
