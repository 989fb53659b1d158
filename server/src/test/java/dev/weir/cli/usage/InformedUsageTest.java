package dev.weir.cli.usage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.usage.internal.Readers;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.common.time.FakeClock;
import dev.weir.query.internal.advice.QueryWatcher;
import dev.weir.query.internal.advice.ReportAnnotator;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InformedUsageTest {
  @TempDir Path folder;

  @Test
  void blindAdviceLeavesLabelsWithAMeaningAlone() throws Exception {
    UsageRig rig =
        new UsageRig("impact: {keep_labels: [cpu]}")
            .send(64, i -> "cpu_total{cpu=%d,mode=%d}".formatted(i / 8, i % 8));

    assertThat(rig.report().metrics())
        .singleElement()
        .satisfies(
            metric -> {
              assertThat(metric.advice()).isNull();
              assertThat(metric.types()).containsExactly(SampleType.GAUGE);
              assertThat(metric.storedPerHistogram()).isOne();
            });
  }

  @Test
  void readersAndEffectsFollowTheFiles() throws Exception {
    String yaml =
        "{unmatched: pass, impact: {paths: ['%s']}, rules: [{name: try, match: '__name__:depth', without: [zone], preview: true}]}"
            .formatted(folder);
    Config config = ConfigLoader.parse(yaml);
    Report usage =
        new UsageRig(yaml)
            .send(60, i -> "depth{zone=%d,pod=%d}".formatted(i / 20, i % 20))
            .report();
    FakeClock clock = new FakeClock(0);
    QueryWatcher watcher = new QueryWatcher(config::impact, clock);
    watcher.refresh();
    assertThat(ReportAnnotator.annotate(usage, config, watcher.known()).queries().count()).isZero();

    Files.writeString(
        folder.resolve("rules.yaml"),
        "[{record: 'zone:depth', expr: 'sum by (zone) (depth)'}, {alert: Deep, expr: 'zone:depth > 9'}]");
    clock.advance(5_000);
    watcher.refresh();
    Report informed = ReportAnnotator.annotate(usage, config, watcher.known());

    MetricUsage depth = informed.metrics().get(0);
    Readers readers = depth.readers();
    assertThat(readers.labels().get("zone").sources())
        .singleElement()
        .asString()
        .endsWith("recording rule zone:depth");
    assertThat(readers.labels().get("pod").count()).isZero();
    assertThat(depth.advice().dropLabels()).containsExactly("pod");
    assertThat(depth.advice().seriesLeft()).isEqualTo(3);
    assertThat(readers.advice().changed()).isZero();
    assertThat(informed.queries().previews().get("try").changed()).isEqualTo(2);
    assertThat(informed.queries().previews().get("try").examples().get(0).source())
        .endsWith("alert Deep");
  }
}
