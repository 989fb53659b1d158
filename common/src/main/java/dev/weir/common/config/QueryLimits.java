package dev.weir.common.config;

import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.time.Duration;
import java.util.Optional;

/**
 * The {@code query.limits} section.
 *
 * @param gateways how many share the two rates equally
 * @param maxSeries zero for no limit, as is {@code maxPoints}
 * @param measureReads true wherever a limit needs the measure
 */
public record QueryLimits(
    Optional<Double> selectorsPerSecond,
    Optional<Double> dataReadsPerSecond,
    Duration grace,
    int gateways,
    long maxSeries,
    long maxPoints,
    Optional<Long> maxFetchedSeries,
    Optional<Long> maxFetchedPoints,
    boolean measureReads,
    Duration timeout,
    int maxConcurrent,
    int maxQueued) {

  static final QueryLimits USUAL =
      new QueryLimits(
          Optional.empty(),
          Optional.empty(),
          Duration.ofMinutes(10),
          1,
          2500,
          300_000,
          Optional.empty(),
          Optional.empty(),
          false,
          Duration.ofMinutes(2),
          20,
          1000);

  private static final long MOST = 1L << 50;
  private static final Scalar<Double> RATE = Scalars.number(0.001, 1e15);

  static QueryLimits read(Section section) {
    Optional<Double> selectors =
        section.optional(
            "selectors_per_second",
            RATE,
            "The selectors that a tenant's automated queries may use. Default: no limit.");
    Optional<Double> reads =
        section.optional(
            "data_reads_per_second",
            RATE,
            "The points that a tenant's automated queries may read. Default: no limit.");
    Duration grace =
        section.get(
            "grace", Scalars.DURATION, "10m", "How long a rate may be exceeded before 429s begin.");
    int gateways =
        section.get(
            "gateways",
            Scalars.integer(1, 10_000),
            "1",
            "How many gateways share the two rates equally.");
    long maxSeries =
        section.get(
            "max_series",
            Scalars.wholeNumber(0, MOST),
            "2500",
            "The most series in the answer to a manual query; 0 for no limit.");
    long maxPoints =
        section.get(
            "max_points",
            Scalars.wholeNumber(0, MOST),
            "300000",
            "The most points in the answer to a manual query; 0 for no limit.");
    Optional<Long> fetchedSeries =
        section.optional(
            "max_fetched_series",
            Scalars.wholeNumber(1, MOST),
            "The most series that one query may read. Default: no limit.");
    Optional<Long> fetchedPoints =
        section.optional(
            "max_fetched_points",
            Scalars.wholeNumber(1, MOST),
            "The most points that one query may read. Default: no limit.");
    boolean measure =
        section.get(
            "measure_reads",
            Scalars.BOOLEAN,
            "false",
            "Whether to measure data reads even where no limit needs it.");
    return new QueryLimits(
        selectors,
        reads,
        grace,
        gateways,
        maxSeries,
        maxPoints,
        fetchedSeries,
        fetchedPoints,
        measure || reads.isPresent() || fetchedSeries.isPresent() || fetchedPoints.isPresent(),
        section.get(
            "timeout",
            Scalars.POSITIVE_DURATION,
            "2m",
            "How long a query may take, its wait in the queue included."),
        section.get(
            "max_concurrent",
            Scalars.integer(1, 1024),
            "20",
            "The most queries that a gateway runs at a time."),
        section.get(
            "max_queued",
            Scalars.integer(0, 100_000),
            "1000",
            "The most queries that wait for their turn."));
  }
}
