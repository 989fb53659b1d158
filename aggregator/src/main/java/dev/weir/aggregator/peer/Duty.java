package dev.weir.aggregator.peer;

import java.io.IOException;

/**
 * A recurring decision. It is stepped on the applier's thread, and only once everything proposed
 * before has been applied, so it never proposes the same thing twice.
 */
@FunctionalInterface
public interface Duty {
  /** Returns whether it proposed anything. */
  boolean step(long nowMillis) throws IOException;
}
