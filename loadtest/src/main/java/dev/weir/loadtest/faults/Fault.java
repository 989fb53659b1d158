package dev.weir.loadtest.faults;

import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.sink.CheckingSink;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;

/** Something that goes wrong for a while, and is then put right. */
enum Fault {
  KILL_ROUTER,
  KILL_AGGREGATOR,
  FREEZE_AGGREGATOR,
  STORE_OUTAGE,
  SCALE_UP,
  SCALE_DOWN,
  KILL_ALL;

  void inflict(Cluster cluster, CheckingSink sink, Duration outage) {
    switch (this) {
      case KILL_ROUTER -> crash(List.of(oneOf(cluster.routers())), outage);
      case KILL_AGGREGATOR -> crash(List.of(oneOf(cluster.aggregators())), outage);
      case FREEZE_AGGREGATOR -> {
        WeirProcess victim = oneOf(cluster.aggregators());
        victim.child().freeze();
        Waits.sleep(outage);
        victim.child().thaw();
      }
      case STORE_OUTAGE -> {
        sink.setAvailable(false);
        Waits.sleep(outage);
        sink.setAvailable(true);
      }
      case SCALE_UP -> cluster.scaleUp();
      case SCALE_DOWN -> cluster.scaleDown();
      case KILL_ALL -> {
        List<WeirProcess> all = new ArrayList<>(cluster.routers());
        all.addAll(cluster.aggregators());
        crash(all, outage);
      }
    }
  }

  /** How it changes the number of aggregators. */
  int growth() {
    return switch (this) {
      case SCALE_UP -> 1;
      case SCALE_DOWN -> -1;
      default -> 0;
    };
  }

  /** As on the command line. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static void crash(List<WeirProcess> victims, Duration outage) {
    victims.forEach(victim -> victim.child().kill());
    Waits.sleep(outage);
    victims.forEach(WeirProcess::start);
  }

  private static WeirProcess oneOf(List<WeirProcess> processes) {
    return processes.get(ThreadLocalRandom.current().nextInt(processes.size()));
  }
}
