package dev.weir.aggregator.node;

/** Tells the two agents that they have work, where threads run them. */
final class Wakers {
  private volatile Runnable intake = () -> {};
  private volatile Runnable applier = () -> {};

  void set(Runnable forIntake, Runnable forApplier) {
    intake = forIntake;
    applier = forApplier;
  }

  void wakeIntake() {
    intake.run();
  }

  void wakeApplier() {
    applier.run();
  }
}
