package dev.weir.cli.command;

import dev.weir.cli.importer.Peer;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.mistake.Spelling;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description = "Prints another product's rules as Weir configuration, and names what differs.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class ImportCommand implements Runnable {
  @Parameters(
      index = "0",
      paramLabel = "PRODUCT",
      description = "vmagent, chronoctl or statsd-exporter.")
  private String product;

  @Parameters(index = "1", paramLabel = "FILE", description = "That product's YAML file.")
  private Path file;

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    Peer.Imported imported = peer().convert(file.toString(), ConfigLoader.readText(file));
    spec.commandLine().getOut().print(imported.yaml());
    spec.commandLine().getOut().flush();
    imported.notes().forEach(spec.commandLine().getErr()::println);
  }

  private Peer peer() {
    List<String> words = Arrays.stream(Peer.values()).map(Peer::word).toList();
    int index = words.indexOf(product.replace('_', '-'));
    if (index < 0) {
      throw new ParameterException(
          spec.commandLine(),
          "cannot import from \"" + product + "\"; " + Spelling.suggest(product, words));
    }
    return Peer.values()[index];
  }
}
