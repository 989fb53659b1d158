package dev.weir.router.request.internal;

/** Chooses the thread on which a request that has arrived is decompressed and decoded. */
@FunctionalInterface
public interface DecodingThreads {
  DecodingThreads CALLER = (likelyBytes, multiplexed, work) -> work.run();

  /**
   * Runs {@code work} once, now or soon.
   *
   * @param likelyBytes the request's size once decompressed, roughly
   * @param multiplexed whether its connection may be bringing other requests meanwhile
   */
  void decode(long likelyBytes, boolean multiplexed, Runnable work);
}
