package dev.weir.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Starts the classes under test, which bin/weir would first have to package. */
public final class Jvm {
  /** The words that stand for {@code weir} in a command. */
  public static final List<String> WEIR =
      List.of(
          Path.of(System.getProperty("java.home"), "bin", "java").toString(),
          "@" + Path.of(System.getProperty("weir.root"), "config", "jvm.options"),
          "-XX:+UseSerialGC",
          "-XX:TieredStopAtLevel=1",
          "-cp",
          System.getProperty("java.class.path"),
          Main.class.getName());

  private Jvm() {}

  /** The command {@code weir} with these arguments. */
  public static List<String> weir(String... arguments) {
    return Stream.concat(WEIR.stream(), Stream.of(arguments)).toList();
  }
}
