package dev.weir.cli.tier;

import java.lang.management.ManagementFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Says once when a process has outgrown the serial collector. The launcher has to choose before it
 * can know, and a pause shows only as a slow acknowledgement.
 */
final class CollectorAdvice {
  private static final Logger LOG = LoggerFactory.getLogger(CollectorAdvice.class);
  // Where bin/weir changes to G1.
  private static final long LARGE_HEAP_BYTES = 512 << 20;

  private boolean settled;

  void check() {
    if (settled || Runtime.getRuntime().totalMemory() <= LARGE_HEAP_BYTES) {
      return;
    }
    settled = true;
    if (ManagementFactory.getGarbageCollectorMXBeans().stream()
        .anyMatch(collector -> collector.getName().equals("MarkSweepCompact"))) {
      LOG.warn(
          "The heap has passed 512 MiB, and the serial collector may now stop this process for a"
              + " second or more. Fix: give it a heap, as in WEIR_JAVA_OPTS=-Xmx4g, and it will"
              + " use G1.");
    }
  }
}
