package dev.weir.common.time;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** Runs an agent on a thread of its own, which sleeps until woken while there is nothing to do. */
public final class AgentThread implements AutoCloseable {
  private final Agent agent;
  private final LongSupplier idleMillis;
  private final Thread thread;
  private volatile boolean running = true;

  /** An idle agent is still stepped every {@code idleMillis}, so that its timers fire. */
  public AgentThread(String name, Agent agent, long idleMillis) {
    this(name, agent, () -> idleMillis);
  }

  /** For an agent that knows when its next timer is. It is asked on its own thread. */
  public AgentThread(String name, Agent agent, LongSupplier idleMillis) {
    this.agent = agent;
    this.idleMillis = idleMillis;
    this.thread = new Thread(this::run, name);
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  public void wake() {
    LockSupport.unpark(thread);
  }

  /** False once closed, or after the agent threw. */
  public boolean alive() {
    return thread.isAlive();
  }

  /** Lets the current step finish, then ends the thread. */
  @Override
  public void close() {
    running = false;
    wake();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    while (running) {
      if (agent.doWork() == 0) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(idleMillis.getAsLong()));
      }
    }
  }
}
