package dev.weir.cli.simulation;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.common.ring.Ring;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletionException;

/** A process that can be killed, frozen and restarted, and has its own copy of the ring. */
abstract class SimulatedProcess {
  /** A fault planted in the product, which ends the process as any uncaught one does. */
  static final class Bug extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  final World world;
  final String name;
  Ring ring;
  long clockAheadMillis;

  int stepMillis = 50;
  private int life;
  private boolean up;
  private long frozenUntilMillis;

  SimulatedProcess(World world, String name, Ring ring) {
    this.world = world;
    this.name = name;
    this.ring = ring;
  }

  /** Its own clock, which may be wrong. */
  final long millis() {
    return world.clock.millis() + clockAheadMillis;
  }

  abstract void boot() throws IOException;

  abstract void step();

  abstract void applyRing();

  void died() {}

  final boolean isUp() {
    return up;
  }

  /** Which run of the process this is. Callbacks of an earlier one are lost. */
  final int life() {
    return life;
  }

  final void start() {
    if (up) {
      return;
    }
    up = true;
    frozenUntilMillis = 0;
    int born = life;
    try {
      execute(born, this::bootUnchecked);
    } catch (UncheckedIOException fullDisk) {
      kill();
    }
    keepStepping(born);
  }

  /** Kills it, and has it restarted within a few seconds. */
  final void kill() {
    if (up) {
      stop();
      world.after(world.between(50, 6_000), this::start);
    }
  }

  final void stop() {
    if (up) {
      world.note(name + " dies");
      up = false;
      life++;
      died();
    }
  }

  final void freeze(long millis) {
    world.note(name + " freezes for " + millis + " ms");
    frozenUntilMillis = world.clock.millis() + millis;
  }

  final void learn(Ring newRing) {
    world.note(name + " learns of a ring of " + newRing.size());
    ring = newRing;
    execute(life, this::applyRing);
  }

  /** Runs code of the process: later if it is frozen, and never if that life has ended. */
  final void execute(int inLife, Runnable code) {
    if (!up || inLife != life) {
      return;
    }
    long frozenFor = frozenUntilMillis - world.clock.millis();
    if (frozenFor > 0) {
      world.after(frozenFor, () -> execute(inLife, code));
      return;
    }
    try {
      code.run();
    } catch (FakeDisk.Crash | Bug fatal) {
      kill();
    } catch (CompletionException fromAShard) {
      if (!(fromAShard.getCause() instanceof FakeDisk.Crash)) {
        throw fromAShard;
      }
      kill();
    }
  }

  private void bootUnchecked() {
    try {
      boot();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void keepStepping(int inLife) {
    world.after(
        world.between(1, 2 * stepMillis),
        () ->
            execute(
                inLife,
                () -> {
                  step();
                  keepStepping(inLife);
                }));
  }
}
