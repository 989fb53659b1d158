package dev.weir.query.internal.gateway.limit;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs a bounded number of jobs at a time. A free place goes to the user who holds the fewest, and
 * no user gets the last quarter, so a light user does not even wait for a heavy query to end. A
 * waiting job holds no thread. Safe on any thread.
 */
public final class FairQueue {
  /** One request's work. */
  public interface Job {
    void run();

    /** Called in place of {@link #run} when the queue has no room. */
    void turnAway();
  }

  private static final class User {
    final Deque<Job> waiting = new ArrayDeque<>();
    int running;
    long lastTurn;
  }

  private static final Comparator<User> NEXT =
      Comparator.<User>comparingInt(user -> user.running).thenComparingLong(user -> user.lastTurn);

  private final Executor threads;
  private final Map<String, User> users = new HashMap<>();
  private int maxRunning = 1;
  private int maxWaiting;
  private int running;
  private int waiting;
  private long turns;

  public FairQueue(Executor threads) {
    this.threads = threads;
  }

  public synchronized void resize(int maxRunning, int maxWaiting) {
    this.maxRunning = maxRunning;
    this.maxWaiting = maxWaiting;
    dispatch();
  }

  /** When the queue is full, the user with the most waiting loses their newest. */
  public void submit(String user, Job job) {
    Job unlucky = null;
    synchronized (this) {
      users.computeIfAbsent(user, name -> new User()).waiting.add(job);
      waiting++;
      dispatch();
      if (waiting > maxWaiting) {
        unlucky = takeFromLongest(user);
      }
    }
    if (unlucky != null) {
      unlucky.turnAway();
    }
  }

  /** Forgets a job that has not started. */
  public synchronized void withdraw(String name, Job job) {
    User user = users.get(name);
    if (user != null && user.waiting.remove(job)) {
      waiting--;
      forgetIfIdle(name, user);
    }
  }

  public synchronized int running() {
    return running;
  }

  public synchronized int waiting() {
    return waiting;
  }

  private @Nullable Job takeFromLongest(String newcomer) {
    Map.Entry<String, User> longest =
        users.entrySet().stream()
            .max(
                Comparator.<Map.Entry<String, User>>comparingInt(
                        user -> user.getValue().waiting.size())
                    .thenComparing(user -> user.getKey().equals(newcomer)))
            .orElseThrow();
    Job job = longest.getValue().waiting.pollLast();
    waiting--;
    forgetIfIdle(longest.getKey(), longest.getValue());
    return job;
  }

  private void dispatch() {
    int mostForOne = Math.max(1, maxRunning - Math.max(1, maxRunning / 4));
    while (running < maxRunning && waiting > 0) {
      Map.Entry<String, User> next =
          users.entrySet().stream()
              .filter(
                  user ->
                      !user.getValue().waiting.isEmpty() && user.getValue().running < mostForOne)
              .min(Map.Entry.comparingByValue(NEXT))
              .orElse(null);
      if (next == null) {
        return;
      }
      start(next.getKey(), next.getValue());
    }
  }

  private void start(String name, User user) {
    Job job = user.waiting.remove();
    waiting--;
    running++;
    user.running++;
    user.lastTurn = ++turns;
    threads.execute(
        () -> {
          try {
            job.run();
          } finally {
            finished(name, user);
          }
        });
  }

  private synchronized void finished(String name, User user) {
    running--;
    user.running--;
    forgetIfIdle(name, user);
    dispatch();
  }

  private void forgetIfIdle(String name, User user) {
    if (user.running == 0 && user.waiting.isEmpty()) {
      users.remove(name);
    }
  }
}
