package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.poison.internal.SetAsideFiles;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.ShareReader;
import java.io.IOException;
import java.util.function.BiPredicate;
import org.junit.jupiter.api.Test;

/** Records that kill the process whenever they are applied. */
class PoisonTest {
  private final Scene scene = new Scene(1, 2);
  private final SimulatedAggregator victim = scene.aggregator(1);
  private BiPredicate<String, Object[]> kills = (method, arguments) -> false;
  private int deaths;

  @Test
  void frameThatKillsTwiceIsSetAsideAndCostsOnlyItself() throws IOException {
    runWithFaultyEngine();

    poisonARequestSentSince(0);
    scene.report(1);

    scene.world.run(14_000);
    scene.assertGapOfAtMost(1);
    assertSetAsideAfter(2);
  }

  @Test
  void hintThatKillsIsSetAsideAndTheOtherHintsCount() throws IOException {
    runWithFaultyEngine();
    victim.stop();
    long stoppedMillis = scene.world.clock.millis();
    scene.report(8);

    poisonARequestSentSince(stoppedMillis);
    victim.start();

    scene.world.run(14_000);
    scene.assertGapOfAtMost(1);
    assertSetAsideAfter(2);
  }

  @Test
  void writtenFrameThatKillsCostsTheTotalsButNotTheHints() throws IOException {
    runWithFaultyEngine();
    victim.stop();
    scene.report(8);

    poisonARequestSentSince(0);
    victim.start();

    scene.world.run(14_000);
    // The open window and a baseline.
    scene.assertGapOfAtMost(2);
    assertSetAsideAfter(2);
  }

  @Test
  void stateThatKillsEveryClosingIsGivenUp() throws IOException {
    runWithFaultyEngine();

    kills =
        (method, arguments) -> {
          if (method.equals("drop")) {
            kills = (any, others) -> false;
          }
          return method.equals("closeWindows");
        };

    scene.world.run(18_000);
    scene.assertGapOfAtMost(5);
    // The replay meets an earlier closing first, which then has to kill twice itself.
    assertSetAsideAfter(3);
  }

  @Test
  void checkpointsThatKillAreKeptAsideAndTheProcessStarts() {
    runWithFaultyEngine();
    scene.report(20);

    kills = (method, arguments) -> method.equals("load");
    victim.kill();

    scene.world.run(30_000);
    scene.assertGapOfAtMost(5);
    assertThat(victim.disk.directory("checkpoints").list())
        .filteredOn(name -> name.endsWith(".damaged"))
        .hasSize(2);
  }

  @Test
  void killsAtTheSameRecordBlameNothing() throws IOException {
    runWithFaultyEngine();

    kills =
        (method, arguments) -> {
          if (method.equals("fold") && deaths < 5) {
            deaths++;
            throw new FakeDisk.Crash();
          }
          return false;
        };
    scene.report(40);

    scene.assertExact();
    assertThat(deaths).isEqualTo(5);
    assertThat(new SetAsideFiles(victim.disk).names()).isEmpty();
  }

  @Test
  void recordThatKillsOnceStillCounts() {
    runWithFaultyEngine();

    kills = (method, arguments) -> method.equals("fold") && deaths == 0;
    scene.report(15);

    scene.assertExact();
    assertThat(deaths).isEqualTo(1);
  }

  private void poisonARequestSentSince(long millis) {
    long[] poison = {0};
    kills =
        (method, arguments) -> {
          if (!method.equals("fold")) {
            return false;
          }
          long id = ShareReader.requestId((byte[]) arguments[0], (int) arguments[1]);
          ShareReader share = new ShareReader();
          share.wrap((byte[]) arguments[0], (int) arguments[1]);
          poison[0] = poison[0] == 0 && share.sentMillis() >= millis ? id : poison[0];
          return id == poison[0];
        };
  }

  private void assertSetAsideAfter(int expectedDeaths) throws IOException {
    assertThat(deaths).isEqualTo(expectedDeaths);
    assertThat(new SetAsideFiles(victim.disk).names()).hasSize(1);
    assertThat(victim.drops.total(DropReason.SET_ASIDE)).isEqualTo(1);
  }

  /** Without losses of power, which would wipe the note of a death. */
  private void runWithFaultyEngine() {
    victim.powerLossRate = 0;
    victim.engineFaults = this::faulty;
    victim.stop();
    victim.start();
    scene.report(10);
  }

  private Engine faulty(Engine real) {
    return Scene.intercepted(
        real,
        (method, arguments) -> {
          if (kills.test(method, arguments)) {
            deaths++;
            throw new SimulatedProcess.Bug();
          }
        });
  }
}
