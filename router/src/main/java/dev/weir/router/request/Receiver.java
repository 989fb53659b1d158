package dev.weir.router.request;

/** Takes the decompressed requests of one protocol. Safe on any thread. */
@FunctionalInterface
public interface Receiver {
  /**
   * Decodes and forwards a request without blocking, and keeps nothing of {@code body}. Unless it
   * throws, it answers exactly once, on any thread.
   */
  void receive(String tenant, Body body, Answer answer) throws Refusal;

  /** What becomes of a request. */
  interface Answer {
    /** All but {@code rejectedPoints} are safe; {@code explanation} says why those are not. */
    void accepted(long rejectedPoints, String explanation);

    void refused(Refusal refusal);
  }
}
