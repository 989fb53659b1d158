package dev.weir.common.time;

/** Background work in small steps. An {@link AgentThread} runs it; tests step it by hand. */
@FunctionalInterface
public interface Agent {
  /** Does what is due without waiting for anything. Returns 0 when there was nothing to do. */
  int doWork();
}
