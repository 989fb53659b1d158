package dev.weir.query.internal.gateway.limit;

/**
 * What a tenant's automated queries have asked of one rate, the refused ones included.
 *
 * @param perSecond over about the last minute
 * @param secondsOver how long it has been above the limit without a break
 */
public record RateUse(double total, double perSecond, double secondsOver) {}
