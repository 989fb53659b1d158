package dev.weir.cli.command;

import com.google.common.base.Splitter;
import com.google.common.primitives.Ints;
import dev.weir.cli.process.Service;
import dev.weir.cli.tier.Roles;
import dev.weir.common.ring.Ring;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "aggregator", description = "Runs one of the aggregators that the file lists.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class AggregatorCommand implements Runnable {
  @Mixin private ConfigOption config;
  @Spec private CommandSpec spec;

  @Option(
      names = "--index",
      paramLabel = "N",
      description = "Its place in the list, from 0. Default: the pod's ordinal, from HOSTNAME.")
  private @Nullable Integer index;

  @Override
  public void run() {
    int chosen = index != null ? index : ordinalOfThisPod();
    if (chosen < 0 || chosen >= Ring.MAX_SIZE) {
      throw new ParameterException(
          spec.commandLine(), "--index must be from 0 to " + (Ring.MAX_SIZE - 1));
    }
    Service.serve(Roles.aggregator(chosen), config.source());
  }

  /** A StatefulSet names its pods NAME-0, NAME-1 and so on. */
  static OptionalInt ordinal(String hostname) {
    String pod = Splitter.on('.').splitToList(hostname).get(0);
    int dash = pod.lastIndexOf('-');
    Integer ordinal = dash < 0 ? null : Ints.tryParse(pod.substring(dash + 1));
    return ordinal == null ? OptionalInt.empty() : OptionalInt.of(ordinal);
  }

  private int ordinalOfThisPod() {
    return ordinal(System.getenv().getOrDefault("HOSTNAME", ""))
        .orElseThrow(
            () ->
                new ParameterException(
                    spec.commandLine(),
                    "give --index: HOSTNAME does not end in an ordinal, as weir-2 does"));
  }
}
