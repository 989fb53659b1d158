package dev.weir.query.internal.gateway.limit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;

class FairQueueTest {
  private final Deque<Runnable> started = new ArrayDeque<>();
  private final FairQueue queue = new FairQueue(started::add);
  private final List<String> log = new ArrayList<>();

  @Test
  void usersTakeTurnsHoweverManyJobsEachHas() {
    queue.resize(1, 100);
    submit("a1", "a2", "a3", "a4", "b1", "b2", "c1");

    assertThat(drain()).isEqualTo("a1 b1 c1 a2 b2 a3 a4");
  }

  @Test
  void fullQueueTurnsAwayTheUserWhoFillsIt() {
    queue.resize(1, 2);
    submit("a1", "a2", "a3", "b1", "b2");

    assertThat(drain()).isEqualTo("!a3 !b2 a1 b1 a2");
  }

  @Test
  void withdrawnJobNeverRuns() {
    queue.resize(1, 5);
    submit("a1");
    Job gone = new Job("b1");
    queue.submit("b", gone);
    queue.withdraw("b", gone);

    assertThat(drain()).isEqualTo("a1");
  }

  private void submit(String... names) {
    List.of(names).forEach(name -> queue.submit(name.substring(0, 1), new Job(name)));
  }

  private String drain() {
    while (!started.isEmpty()) {
      started.remove().run();
    }
    assertThat(queue.running() + queue.waiting()).isZero();
    return String.join(" ", log);
  }

  private final class Job implements FairQueue.Job {
    private final String name;

    Job(String name) {
      this.name = name;
    }

    @Override
    public void run() {
      log.add(name);
    }

    @Override
    public void turnAway() {
      log.add("!" + name);
    }
  }
}
