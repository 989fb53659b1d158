package dev.weir.cli.command;

import dev.weir.cli.importer.Peer;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.mistake.Spelling;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description = "Prints another product's rules as Weir configuration, and names what differs.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class ImportCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "PRODUCT",
      description = "vmagent, chronoctl or statsd-exporter.")
  private String product;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FILE",
      description = "That product's YAML files. Another product's name and files may follow.")
  private List<String> files;

  @Option(names = "--strict", description = "Exit with 1 if anything is left out or differs.")
  private boolean strict;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    Peer.Imported imported = Peer.convertAll(inputs());
    spec.commandLine().getOut().print(imported.yaml());
    spec.commandLine().getOut().flush();
    imported.notes().forEach(spec.commandLine().getErr()::println);
    return strict && !imported.notes().isEmpty() ? ExitCode.SOFTWARE : ExitCode.OK;
  }

  private List<Peer.Input> inputs() {
    List<String> words = Arrays.stream(Peer.values()).map(Peer::word).toList();
    Peer peer =
        peer(product)
            .orElseThrow(
                () ->
                    mistake(
                        "cannot import from \""
                            + product
                            + "\"; "
                            + Spelling.suggest(product, words)));
    List<Peer.Input> inputs = new ArrayList<>();
    for (int i = 0; i < files.size(); i++) {
      String name = files.get(i);
      Optional<Peer> next = Files.isRegularFile(Path.of(name)) ? Optional.empty() : peer(name);
      if (next.isEmpty()) {
        inputs.add(new Peer.Input(peer, name, ConfigLoader.readText(Path.of(name))));
      } else if (i == files.size() - 1) {
        throw mistake("name a file after \"" + name + "\"");
      } else {
        peer = next.get();
      }
    }
    // Overlapping shell patterns name a file twice.
    return inputs.stream().distinct().toList();
  }

  private static Optional<Peer> peer(String word) {
    return Arrays.stream(Peer.values())
        .filter(peer -> peer.word().equals(word.replace('_', '-')))
        .findFirst();
  }

  private ParameterException mistake(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
