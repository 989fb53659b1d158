package dev.weir.cli.usage.keep;

import dev.weir.cli.usage.problem.internal.ProblemKind;
import dev.weir.cli.usage.report.Problem;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.common.ring.Ring;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** When each aggregator of the ring was last heard, which outlasts the rest of its status. */
final class Absences {
  private final Map<String, Long> heardMillis = new HashMap<>();

  void heard(ProcessStatus status, Ring ring, long nowMillis) {
    ProcessStatus.Aggregator aggregator = status.aggregator();
    if (aggregator != null && aggregator.index() >= 0 && aggregator.index() < ring.size()) {
      heardMillis.put(ring.address(aggregator.index()), nowMillis);
    }
    if (heardMillis.size() != ring.size()) {
      follow(ring, nowMillis);
    }
  }

  /** One problem if any are silent, or else none. */
  List<Problem> problems(Ring ring, long nowMillis) {
    follow(ring, nowMillis);
    List<Problem.Case> cases = new ArrayList<>();
    heardMillis.forEach(
        (address, millis) -> {
          if (nowMillis - millis > ReportingProcesses.SILENT_MILLIS) {
            cases.add(new Problem.Case(address, "", "it has stopped reporting", millis, ""));
          }
        });
    return cases.isEmpty() ? List.of() : List.of(ProblemKind.AGGREGATOR_UNREACHABLE.of(cases));
  }

  private void follow(Ring ring, long nowMillis) {
    heardMillis.keySet().retainAll(ring.addresses());
    ring.addresses().forEach(address -> heardMillis.putIfAbsent(address, nowMillis));
  }
}
