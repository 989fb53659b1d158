package dev.weir.router.request;

import dev.weir.common.drop.Drops;
import dev.weir.router.request.internal.DecodingThreads;
import java.time.Duration;

/**
 * What a request must get past on any transport.
 *
 * @param readTimeout how long a request may take to arrive
 * @param idleTimeout how long a connection may go without a request
 * @param maxConnectionAge when a sender is asked to reconnect, so that new routers get traffic
 * @param threads says where a request is decoded
 */
public record Admission(
    Tenants tenants,
    BodyPool bodies,
    Drops drops,
    Duration readTimeout,
    Duration idleTimeout,
    Duration maxConnectionAge,
    DecodingThreads threads) {

  /** Every request is decoded on the thread that read it. */
  public Admission(
      Tenants tenants,
      BodyPool bodies,
      Drops drops,
      Duration readTimeout,
      Duration idleTimeout,
      Duration maxConnectionAge) {
    this(
        tenants, bodies, drops, readTimeout, idleTimeout, maxConnectionAge, DecodingThreads.CALLER);
  }

  /** Idle connections outlast the 90 s after which Go clients close them, so the two never race. */
  public Admission(Tenants tenants, BodyPool bodies, Drops drops) {
    this(
        tenants,
        bodies,
        drops,
        Duration.ofSeconds(30),
        Duration.ofMinutes(2),
        Duration.ofMinutes(5));
  }

  public Admission on(DecodingThreads others) {
    return new Admission(
        tenants, bodies, drops, readTimeout, idleTimeout, maxConnectionAge, others);
  }
}
