package dev.weir.loadtest.bench;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.loadtest.traffic.Fleet;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Decoding, matching, hashing and writing one sample, over the requests of a million series. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 5, time = 2)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, then calls setUp
public class RouterBenchmark {
  private static final int SERIES = 1_000_000;

  @Param public Scenario scenario;

  @Param({"1", "1000"})
  public int rules;

  private final List<byte[]> requests = new ArrayList<>();
  private final ByteWriter share = new ByteWriter();
  private InProcessRouter router;
  private int next;

  /** For JMH. */
  public RouterBenchmark() {}

  @Setup
  public void setUp() {
    router = new InProcessRouter(rulesYaml());
    Fleet fleet = scenario.fleet(SERIES);
    for (int seat = 0; seat < fleet.shape().pods(); seat += InProcessRouter.PODS_PER_REQUEST) {
      requests.add(fleet.request(seat, seat + InProcessRouter.PODS_PER_REQUEST));
    }
  }

  @Benchmark
  @OperationsPerInvocation(InProcessRouter.SAMPLES_PER_REQUEST)
  public int route() {
    share.clear();
    router.route(requests.get(next), share);
    next = (next + 1) % requests.size();
    return share.size();
  }

  /** One rule claims the traffic. The rest miss it: by name, by resource or by point attribute. */
  private String rulesYaml() {
    var yaml = new StringBuilder("rules:\n");
    yaml.append("  - {name: all, match: \"job:service-*\", without: [instance, pod]}\n");
    for (int i = 1; i < rules; i++) {
      String match =
          switch (i % 3) {
            case 0 -> "__name__:other_" + i + "_*";
            case 1 -> "job:other-" + i;
            default -> "route:/other/" + i + "/*";
          };
      yaml.append("  - {name: rule-" + i + ", match: \"" + match + "\", by: [job], ");
      yaml.append("metric_name: \"{{ .MetricName }}:rule_" + i + "\"}\n");
    }
    return yaml.toString();
  }
}
