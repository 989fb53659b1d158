package dev.weir.router.usage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.usage.Distinct;
import dev.weir.common.usage.Flow;
import dev.weir.common.usage.FlowUsage;
import dev.weir.common.usage.View;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UsageTableTest {
  private static final long BUDGET_BYTES = 1 << 20;
  // One sketch may grow to its full size after the last check.
  private static final long MOST_BYTES = BUDGET_BYTES + (33 << 10);

  private final UsageTable table = new UsageTable(BUDGET_BYTES);
  private final Journal journal = new Journal(table);
  private final ByteWriter report = new ByteWriter();

  @Test
  void largeMetricGetsInAfterAFloodOfNames() {
    for (int name = 0; name < 20_000; name++) {
      send("flood_" + name, 1);
    }
    send("large", 1000);

    assertThat(table.bytes()).isLessThan(MOST_BYTES);
    assertThat(table.drain(report, 0)).isTrue();
    assertThat(inputs().get("large")).isBetween(980L, 1000L);
    assertThat(table.bytes()).isLessThan(BUDGET_BYTES / 2);
  }

  @Test
  void sketchesThatOutgrowTheBudgetStopAndTheReportSaysSo() {
    for (int name = 0; name < 100; name++) {
      send("metric_" + name, 1);
    }
    for (int name = 0; name < 100; name++) {
      send("metric_" + name, 3000);
    }

    assertThat(table.bytes()).isLessThan(MOST_BYTES);
    assertThat(table.isCrowded()).isTrue();
    assertThat(table.drain(report, 0)).isFalse();
    assertThat(table.drain(report, 0)).isTrue();
  }

  @Test
  void recentKeysRestOnlyWhileTooManyGoRound() {
    RecentKeys recent = new RecentKeys();
    for (int key = 1; key <= 70_000; key++) {
      recent.add(Hashes.mix(key));
    }
    assertThat(recent.add(Hashes.mix(70_000))).isTrue();

    int found = 0;
    for (int i = 0; i < 2_000_000; i++) {
      found += recent.add(Hashes.mix(1 + i % 100)) ? 0 : 1;
    }
    assertThat(found).isGreaterThan(900_000);
  }

  @Test
  void everyOutputOfALongRunCountsWithoutEachLabelThoughOneAppearsLate() {
    FlowTally flow = table.open(1, new Flow("", "x", List.of(), "", "", 0));
    ViewTally view = requireNonNull(table.open(flow, 1, new View("", "x", View.PASSED)));
    OutputLabels labels = new OutputLabels();
    journal.begin();
    journal.sample(journal.newLine(flow));
    for (int i = 0; i < 1000; i++) {
      labels.clear();
      if (i >= 900) {
        addLabel(labels, "late", i);
      }
      addLabel(labels, "pod", i / 10);
      addLabel(labels, "route", i % 10);
      journal.output(view, labels.sum(), labels);
    }
    journal.publish();
    table.drain(report, 0);

    ByteReader in = new ByteReader(report.toArray());
    FlowUsage.Outputs seen = FlowUsage.read(in).views().get(0);
    assertThat(seen.outputs().estimate()).isEqualTo(1000);
    assertThat(Maps.transformValues(seen.without(), Distinct::estimate))
        .isEqualTo(Map.of("late", 1000L, "pod", 10L + 100, "route", 90L + 100));
  }

  @Test
  void threadsThatShareFlowsLoseNothingWhileTheTableIsDrained() throws Exception {
    List<Thread> threads =
        IntStream.range(0, 4).mapToObj(pod -> new Thread(() -> sendToFiveFlows(pod))).toList();
    threads.forEach(Thread::start);
    while (threads.stream().anyMatch(Thread::isAlive)) {
      table.drain(report, 0);
    }
    table.drain(report, 0);

    long samples = 0;
    Distinct inputs = new Distinct();
    for (ByteReader in = new ByteReader(report.toArray()); in.remaining() > 0; ) {
      FlowUsage usage = FlowUsage.read(in);
      samples += usage.samples();
      inputs.addAll(usage.inputs());
    }
    assertThat(samples).isEqualTo(4 * 5_000 * 5);
    assertThat(inputs.estimate()).isEqualTo(4 * 100 * 5);
  }

  private void sendToFiveFlows(int pod) {
    Journal own = new Journal(table);
    for (int request = 0; request < 5_000; request++) {
      for (int key = 1; key <= 5; key++) {
        FlowTally flow = table.open(key, new Flow("", "m" + key, List.of(), "", "", 0));
        own.input(flow, Hashes.mix(pod * 10_000L + key * 1_000 + request % 100));
        own.sample(own.newLine(flow));
      }
      own.publish();
    }
  }

  @Test
  void periodOutlastsLargeReportsAndItsViewsStayInThem() {
    FlowTally flow = table.open(1, new Flow("", "x", List.of(), "", "", 0));
    ViewTally view = requireNonNull(table.open(flow, 1, new View("", "x", View.PASSED)));
    long first = table.period();
    journal.sample(journal.newLine(flow));
    for (int i = 0; i < 10_000; i++) {
      journal.output(view, i, new OutputLabels());
    }
    journal.publish();
    table.drain(report, 100, 300);
    assertThat(table.period()).isEqualTo(first);

    report.clear();
    journal.sample(journal.newLine(flow));
    journal.publish();
    table.drain(report, 300, 300);
    assertThat(FlowUsage.read(new ByteReader(report.toArray())).views()).hasSize(1);
    assertThat(table.period()).isEqualTo(first + 1);

    table.drain(report, 301, 300);
    assertThat(table.period()).as("after a small report").isEqualTo(first + 2);
  }

  private static void addLabel(OutputLabels labels, String name, int value) {
    byte[] bytes = name.getBytes(UTF_8);
    long hash = Hashes.of(bytes);
    labels.add(hash, bytes, 0, bytes.length, Hashes.combine(hash, value));
  }

  private void send(String metric, int series) {
    long key = Hashes.mix(metric.hashCode());
    for (int i = 0; i < series; i++) {
      FlowTally flow = table.find(key);
      if (flow == null) {
        flow =
            table.knock(key)
                ? table.open(key, new Flow("", metric, List.of(), "", "", 0))
                : table.rest();
      }
      journal.input(flow, Hashes.combine(key, i));
      journal.sample(journal.newLine(flow));
    }
    journal.publish();
  }

  private Map<String, Long> inputs() {
    Map<String, Long> inputs = new HashMap<>();
    for (ByteReader in = new ByteReader(report.toArray()); in.remaining() > 0; ) {
      FlowUsage usage = FlowUsage.read(in);
      inputs.put(usage.flow().metric(), usage.inputs().estimate());
    }
    return inputs;
  }
}
