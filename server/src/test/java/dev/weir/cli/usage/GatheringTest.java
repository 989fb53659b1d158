package dev.weir.cli.usage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.cli.usage.problem.internal.ProblemKind;
import dev.weir.cli.usage.report.Problem;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.report.Sightings;
import dev.weir.cli.usage.send.Reporter;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class GatheringTest {
  private final UsageRig rig = new UsageRig("stale_after: 5m");

  @Test
  void eitherKeeperHasItAll() throws Exception {
    assertThat(rig.send("a", "b").report().partial()).isFalse();

    rig.down.add("a");
    rig.reporters.remove(2);
    rig.send("c").pass(12);

    Report report = rig.report();
    assertThat(report.total().inputSeries()).isEqualTo(3);
    assertThat(report.notes()).singleElement().asString().contains("aggregator a");
    assertThat(report.ring())
        .extracting(member -> member.status() != null)
        .containsExactly(false, true);
    long heardMillis = report.problems().get(0).cases().get(0).sinceMillis();
    rig.pass(600);
    assertThat(rig.report().problems())
        .flatMap(Problem::cases)
        .containsExactly(new Problem.Case("a", "", "it has stopped reporting", heardMillis, ""));
  }

  @Test
  void keeperThatRestartedIsPassedOver() throws Exception {
    rig.send("a", "b").report();

    rig.restart("a");

    Report report = rig.send("c").report();
    assertThat(report.total().inputSeries()).isEqualTo(3);
    assertThat(report.partial()).isFalse();
  }

  @Test
  void viewIsPartialAfterBothRestartedUntilWhatTheyLostHasEnded() throws Exception {
    rig.send("a", "b").report();

    rig.restart("a");
    rig.restart("b");

    assertThat(rig.report().notes()).singleElement().asString().contains("reports were lost");
    rig.pass(300);
    assertThat(rig.report().partial()).isFalse();
  }

  @Test
  void problemOfAnyProcessIsListedOnceSinceItBeganAndUntilItEnds() throws Exception {
    AtomicBoolean failing = new AtomicBoolean(true);
    for (Reporter reporter : rig.reporters.subList(2, 4)) {
      reporter
          .checks()
          .add(
              findings -> {
                if (failing.get()) {
                  findings.add(ProblemKind.STORE_FAILING, "mimir", "503");
                }
              });
    }
    rig.send("up{pod=a}").pass(60);

    List<Problem> problems = rig.report().problems();
    assertThat(problems).map(Problem::kind).containsExactly("store_failing", "meaningless_sum");
    assertThat(problems.get(0).cases())
        .containsExactly(new Problem.Case("mimir", "", "503", UsageRig.START_MILLIS + 1000, ""));
    failing.set(false);
    rig.pass(300);
    assertThat(rig.report().problems()).isEmpty();
  }

  @Test
  void reportsWaitForKeepersThatAreDown() throws Exception {
    rig.down.addAll(List.of("a", "b"));
    rig.send("a", "b");
    assertThatThrownBy(rig::report).hasMessageContaining("a: no answer; b: no answer");

    rig.down.clear();

    Report report = rig.report();
    assertThat(report.total().inputSeries()).isEqualTo(2);
    assertThat(report.partial()).isFalse();
  }

  @Test
  void reportThatIsSentAgainCountsOnce() throws Exception {
    rig.losingAnswers.add("a");
    for (int i = 0; i < 20; i++) {
      rig.send(10, n -> "hits{pod=" + n + "}").pass(1);
    }
    rig.losingAnswers.clear();

    assertThat(rig.report().total().inputSamplesPerSecond())
        .isCloseTo(200 / 23.0, withinPercentage(15));
  }

  @Test
  void routerThatLeavesTakesOnlyItsTotalsAndOneThatDiesIsMissed() throws Exception {
    rig.send("a", "b");
    rig.reporters.remove(0).leave().join();
    rig.pass(12);
    assertThat(rig.report().notes()).singleElement().asString().contains("stopped or restarted");
    assertThat(rig.report().total().inputSeries()).isEqualTo(2);
    rig.pass(300);
    assertThat(rig.report().partial()).isFalse();

    rig.reporters.remove(0);
    rig.pass(12);
    assertThat(rig.report().notes()).singleElement().asString().contains("A router has stopped");
  }

  @Test
  void liveSampleIsBoundedAndFindsARareSeriesOnAnyRouter() throws Exception {
    assertThat(rig.keepers.sample("id:77").series()).isEmpty();
    rig.keepers.sample("__name__:hits");
    rig.pass(7);

    for (int i = 0; i < 3; i++) {
      rig.send(2000, n -> "hits{id=" + n + "}").pass(2);
    }

    assertThat(rig.keepers.sample("id:77").series())
        .extracting(Sightings.Seen::series)
        .containsExactly("hits{id=\"77\"}");
    assertThat(rig.keepers.sample("__name__:hits").series()).hasSize(50);
    rig.pass(25);
    assertThat(rig.routers).noneMatch(router -> router.usage().live.wants(1));
  }
}
