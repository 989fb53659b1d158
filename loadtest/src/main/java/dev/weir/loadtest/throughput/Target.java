package dev.weir.loadtest.throughput;

import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Points;
import java.util.List;

/** A running product under measurement. Its processes end with their workspace. */
interface Target extends AutoCloseable {
  /** With its version, for a peer. */
  String name();

  Traffic connect(Fleet fleet, Workload work);

  /** Empty for a product of one tier. */
  List<Child> routers();

  List<Child> aggregators();

  /** How much its outputs have grown. */
  default double written(Ledger store, Points points) {
    return store.increase(points::isTotal);
  }

  default long outputs(Ledger store, Points points) {
    return store.seriesCount(points::isTotal);
  }

  /** What it says it dropped, to explain a wrong total. */
  default Object drops() {
    return "not read";
  }

  @Override
  default void close() {}

  /** Starts a target that writes to the sink. */
  @FunctionalInterface
  interface Starter {
    Target start(Workspace workspace, CheckingSink sink);
  }
}
