package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * All that an aggregator needs to know of a rule. It travels with the samples, so the two tiers
 * need not be on the same version of the rules.
 *
 * @param rule the rule's name; empty for the default rollup
 * @param quantile from 0 to 1, for {@link Aggregation#QUANTILE}
 * @param gaugeMax whether a gauge series gives its maximum in the window, rather than its newest
 * @param loadedMillis when the router loaded this rule as it now stands
 * @param sinceMillis when a reload first gave these series this route; 0 if they always had it
 * @param overflow whether the samples are for an overflow series; those of cumulative types are
 *     then increments
 */
public record Recipe(
    String rule,
    SampleType type,
    Aggregation aggregation,
    double quantile,
    long intervalMillis,
    long flushDelayMillis,
    ZeroInjection zeroInjection,
    FirstSample firstSample,
    boolean gaugeMax,
    long loadedMillis,
    long sinceMillis,
    boolean overflow) {

  /** A recipe as routers make them. */
  public Recipe(
      String rule,
      SampleType type,
      Aggregation aggregation,
      double quantile,
      long intervalMillis,
      long flushDelayMillis,
      ZeroInjection zeroInjection,
      FirstSample firstSample,
      boolean gaugeMax,
      long loadedMillis,
      long sinceMillis) {
    this(
        rule,
        type,
        aggregation,
        quantile,
        intervalMillis,
        flushDelayMillis,
        zeroInjection,
        firstSample,
        gaugeMax,
        loadedMillis,
        sinceMillis,
        false);
  }

  /** The default rollup of a type. */
  public static Recipe of(SampleType type, long intervalMillis, long flushDelayMillis) {
    return new Recipe(
        "",
        type,
        Aggregation.defaultFor(type),
        0,
        intervalMillis,
        flushDelayMillis,
        ZeroInjection.DELAYED,
        FirstSample.AUTO,
        false,
        0,
        0);
  }

  /** Bytes after the known fields are ignored, so later versions may add some. */
  public static Recipe decode(byte[] bytes, int offset, int length) {
    ByteReader in = new ByteReader(bytes, offset, length);
    return new Recipe(
        in.getString(),
        in.getOneOf(SampleType.values()),
        in.getOneOf(Aggregation.values()),
        in.getDouble(),
        in.getVarint(),
        in.getVarint(),
        in.getOneOf(ZeroInjection.values()),
        in.getOneOf(FirstSample.values()),
        in.getBoolean(),
        in.getVarint(),
        in.getVarint(),
        in.getBoolean());
  }

  /** The same recipe for series that have had their route since another time. */
  public Recipe since(long millis) {
    return with(aggregation, loadedMillis, millis, overflow);
  }

  /** The same recipe, as if its rule had been loaded at another time. */
  public Recipe loadedAt(long millis) {
    return with(aggregation, millis, sinceMillis, overflow);
  }

  /** The recipe of the overflow series. Series that would be passed are rolled up there. */
  public Recipe forOverflow() {
    return with(rolledUp().aggregation, loadedMillis, sinceMillis, true);
  }

  /** The same, but with the default aggregation in place of passing. */
  public Recipe rolledUp() {
    return aggregation == Aggregation.PASS
        ? with(Aggregation.defaultFor(type), loadedMillis, sinceMillis, overflow)
        : this;
  }

  /** The same settings, for samples of another type. */
  public Recipe as(SampleType newType, Aggregation newAggregation) {
    return new Recipe(
        rule,
        newType,
        newAggregation,
        quantile,
        intervalMillis,
        flushDelayMillis,
        zeroInjection,
        firstSample,
        gaugeMax,
        loadedMillis,
        sinceMillis,
        overflow);
  }

  public byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.putString(rule);
    out.putByte(type.ordinal());
    out.putByte(aggregation.ordinal());
    out.putDouble(quantile);
    out.putVarint(intervalMillis);
    out.putVarint(flushDelayMillis);
    out.putByte(zeroInjection.ordinal());
    out.putByte(firstSample.ordinal());
    out.putBoolean(gaugeMax);
    out.putVarint(loadedMillis);
    out.putVarint(sinceMillis);
    out.putBoolean(overflow);
    return out.toArray();
  }

  private Recipe with(
      Aggregation newAggregation, long newLoadedMillis, long newSinceMillis, boolean newOverflow) {
    return new Recipe(
        rule,
        type,
        newAggregation,
        quantile,
        intervalMillis,
        flushDelayMillis,
        zeroInjection,
        firstSample,
        gaugeMax,
        newLoadedMillis,
        newSinceMillis,
        newOverflow);
  }
}
