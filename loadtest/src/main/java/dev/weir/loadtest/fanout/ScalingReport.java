package dev.weir.loadtest.fanout;

import dev.weir.loadtest.console.Table;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** What a router took on one core and on several, for each input. */
record ScalingReport(List<Comparison> inputs) {
  /** With less, a router that had only one busy thread could come out as well. */
  private static final double TELLING_CORES = 1.2;

  /** A stretch of full load. {@code idleSeconds} are those of the router's cores. */
  record Turn(long samples, double seconds, double routerSeconds, double idleSeconds) {
    Turn since(Turn before) {
      return new Turn(
          samples - before.samples,
          seconds - before.seconds,
          routerSeconds - before.routerSeconds,
          idleSeconds - before.idleSeconds);
    }
  }

  /**
   * One router's turns together.
   *
   * @param otherCores what the generator, and anything else, took of the router's cores
   * @param samplesPerSecondAlone had it been left those as well, and been idle in proportion
   */
  record Load(
      int cores,
      double samplesPerSecond,
      double routerCores,
      double idleCores,
      double otherCores,
      double samplesPerSecondAlone) {
    static Load of(int cores, List<Turn> turns) {
      double seconds = turns.stream().mapToDouble(Turn::seconds).sum();
      double rate = turns.stream().mapToDouble(Turn::samples).sum() / seconds;
      double router = turns.stream().mapToDouble(Turn::routerSeconds).sum() / seconds;
      double idle = turns.stream().mapToDouble(Turn::idleSeconds).sum() / seconds;
      double other = Math.max(0, cores - router - idle);
      return new Load(cores, rate, router, idle, other, rate * cores / (cores - other));
    }
  }

  /** {@code ratio} is that of the rates with the cores to itself. */
  record Comparison(String input, Load one, Load several, double ratio) {
    static Comparison of(String input, int cores, List<Turn> onOne, List<Turn> onSeveral) {
      Load one = Load.of(1, onOne);
      Load several = Load.of(cores, onSeveral);
      return new Comparison(
          input, one, several, several.samplesPerSecondAlone() / one.samplesPerSecondAlone());
    }

    private String render() {
      var table = new Table(1);
      table.row(input, "1 core", several.cores() + " cores", "ratio");
      rate(table, "samples a second", Load::samplesPerSecond);
      table.row("cores that the router used", one.routerCores(), several.routerCores());
      table.row("  that stood idle", one.idleCores(), several.idleCores());
      table.row("  that the generator and others took", one.otherCores(), several.otherCores());
      rate(table, "samples a second, with the cores to itself", Load::samplesPerSecondAlone);
      boolean crowded = several.cores() - several.otherCores() < TELLING_CORES;
      return table
          + (crowded ? "Too little was left for the router, so this shows nothing.\n" : "");
    }

    private void rate(Table table, String title, ToDoubleFunction<Load> figure) {
      double onOne = figure.applyAsDouble(one);
      double onSeveral = figure.applyAsDouble(several);
      table.row(title, onOne, onSeveral, onSeveral / onOne);
    }
  }

  String render() {
    return String.join("\n", inputs.stream().map(Comparison::render).toList());
  }
}
