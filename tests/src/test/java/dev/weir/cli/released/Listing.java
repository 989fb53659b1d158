package dev.weir.cli.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * A checked-in list of released names. A name of the form {@code owner: member} is stored indented
 * under its owner.
 */
final class Listing {
  static final Path ROOT = Path.of(System.getProperty("weir.root"));
  private static final String SEPARATOR = ": ";
  private static final String INDENT = "  ";

  private final Path file;

  Listing(String name) {
    file = ROOT.resolve("tests/src/test/resources/released").resolve(name + ".txt");
  }

  /** With {@code -Dweir.release=true}, adds these names. Nothing ever takes one away. */
  Listing addIfReleasing(Set<String> current) throws IOException {
    if (Boolean.getBoolean("weir.release")) {
      SortedSet<String> all = new TreeSet<>(current);
      if (Files.exists(file)) {
        all.addAll(names());
      }
      write(all);
    }
    return this;
  }

  void assertKeptIn(Set<String> current) throws IOException {
    assertThat(names()).isNotEmpty();
    assertThat(names().stream().filter(name -> !current.contains(name)))
        .as("released names that are gone, of those in %s", ROOT.relativize(file))
        .isEmpty();
  }

  List<String> names() throws IOException {
    List<String> names = new ArrayList<>();
    String owner = "";
    for (String line : Files.readAllLines(file)) {
      if (line.startsWith(INDENT)) {
        names.add(owner + SEPARATOR + line.strip());
      } else if (line.endsWith(":")) {
        owner = line.substring(0, line.length() - 1);
      } else {
        names.add(line);
      }
    }
    return names;
  }

  private void write(SortedSet<String> names) throws IOException {
    List<String> lines = new ArrayList<>();
    String owner = "";
    for (String name : names) {
      String[] parts = name.split(SEPARATOR, 2);
      if (parts.length == 2 && !parts[0].equals(owner)) {
        owner = parts[0];
        lines.add(owner + ":");
      }
      lines.add(parts.length == 2 ? INDENT + parts[1] : name);
    }
    Files.write(file, lines);
  }
}
