package dev.weir.router.fetch;

/** Fetches pages. */
@FunctionalInterface
public interface Fetcher {
  /** Does not block. The outcome is told exactly once, on any thread, by the request's timeout. */
  void fetch(PageRequest request, Outcome outcome);

  /** Neither method may block. */
  interface Outcome {
    void fetched(Page page);

    void failed(ScrapeFailure failure);
  }
}
