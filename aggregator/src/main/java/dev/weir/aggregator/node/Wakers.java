package dev.weir.aggregator.node;

/** Tells the two agents that they have work, where threads run them. */
final class Wakers {
  private volatile Runnable committer = () -> {};
  private volatile Runnable applier = () -> {};

  void set(Runnable forCommitter, Runnable forApplier) {
    committer = forCommitter;
    applier = forApplier;
  }

  void wakeCommitter() {
    committer.run();
  }

  void wakeApplier() {
    applier.run();
  }
}
