package dev.weir.cli.metrics;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;

/** CPU and memory, under the names that Prometheus dashboards expect. */
final class ProcessMetrics {
  private ProcessMetrics() {}

  static void addTo(SelfMetrics metrics) {
    Runtime jvm = Runtime.getRuntime();
    metrics.counter("process_cpu_seconds_total", "CPU time used.", ProcessMetrics::cpuSeconds);
    metrics.gauge(
        "process_resident_memory_bytes", "Resident memory.", ProcessMetrics::residentBytes);
    metrics.gauge(
        "process_start_time_seconds",
        "When the process started.",
        () -> ManagementFactory.getRuntimeMXBean().getStartTime() / 1000.0);
    metrics.gauge(
        "weir_heap_used_bytes",
        "Heap in use.",
        () -> (double) (jvm.totalMemory() - jvm.freeMemory()));
    metrics.gauge("weir_heap_max_bytes", "The most heap allowed.", () -> (double) jvm.maxMemory());
    metrics.counter(
        "weir_gc_seconds_total", "Time spent collecting garbage.", ProcessMetrics::gcSeconds);
  }

  private static double cpuSeconds() {
    return ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .map(cpu -> cpu.toNanos() / 1e9)
        .orElse(Double.NaN);
  }

  private static double gcSeconds() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
            .mapToLong(GarbageCollectorMXBean::getCollectionTime)
            .sum()
        / 1000.0;
  }

  private static double residentBytes() {
    try {
      return Files.readAllLines(Path.of("/proc/self/status")).stream()
          .filter(line -> line.startsWith("VmRSS:"))
          .mapToDouble(
              line -> 1024.0 * Long.parseLong(CharMatcher.inRange('0', '9').retainFrom(line)))
          .findFirst()
          .orElse(Double.NaN);
    } catch (IOException notLinux) {
      return Double.NaN;
    }
  }
}
