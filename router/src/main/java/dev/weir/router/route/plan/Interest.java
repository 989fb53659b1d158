package dev.weir.router.route.plan;

/** The labels on which the decisions about one metric depend, as masks of {@link Role#bits}. */
public final class Interest {
  /** Those whose values matter. */
  public long read;

  /** Those that matter at all, if only by being there. */
  public long seen;

  void reset() {
    read = Role.ALWAYS_READ;
    seen = Role.ALWAYS_READ | Role.ALWAYS_SEEN;
  }

  void add(Interest other) {
    read |= other.read;
    seen |= other.seen;
  }
}
