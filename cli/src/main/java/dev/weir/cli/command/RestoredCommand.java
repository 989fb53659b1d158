package dev.weir.cli.command;

import dev.weir.aggregator.disk.FileDisk;
import dev.weir.aggregator.node.internal.RestoreMark;
import dev.weir.cli.process.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "restored",
    description = "Says that a data_dir is an older copy, so that its totals cause no spike.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class RestoredCommand implements Runnable {
  @Parameters(
      paramLabel = "DATA_DIR",
      arity = "1..*",
      description = "The folders that were restored.")
  private List<Path> dataDirs;

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    for (Path dataDir : dataDirs) {
      if (!Files.isDirectory(dataDir.resolve("log"))) {
        throw new ParameterException(
            spec.commandLine(), dataDir + " is no aggregator's data_dir: it has no log folder");
      }
    }
    for (Path dataDir : dataDirs) {
      try (FileDisk disk = FileDisk.open(dataDir)) {
        RestoreMark.put(disk);
      } catch (IOException e) {
        throw StartupException.cannotUseDataDir(dataDir, e);
      }
      spec.commandLine()
          .getOut()
          .printf("%s is marked: at the next start, its rollups begin again from zero.%n", dataDir);
    }
  }
}
