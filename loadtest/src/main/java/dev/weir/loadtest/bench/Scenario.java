package dev.weir.loadtest.bench;

import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;

/** The traffic of the throughput run, as a benchmark's parameter. */
public enum Scenario {
  COUNTERS,
  POD_IN_POINTS,
  NOTHING_TO_DROP,
  HISTOGRAMS;

  private static final int OUTPUTS = 10_000;

  Fleet fleet(int series) {
    Shape shape =
        Shape.standard(
            this == HISTOGRAMS ? Points.HISTOGRAM : Points.COUNTER,
            series,
            this == NOTHING_TO_DROP ? series : OUTPUTS,
            this == POD_IN_POINTS);
    return new Fleet(shape, Protocol.OTLP_HTTP, 0, Fleet.FirstReport.ONE);
  }
}
