package dev.weir.loadtest.throughput;

import dev.weir.loadtest.process.Workspace;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks a peer's binary which version it is. */
final class PeerVersion {
  private static final Pattern VERSION = Pattern.compile("(?:\\bv|version v?)(\\d+\\.\\d+\\.\\d+)");

  private PeerVersion() {}

  static String of(Path binary, Workspace workspace) {
    List<String> command = List.of(binary.toString(), "--version");
    Matcher matcher = VERSION.matcher(workspace.start("version", command, Map.of()).awaitOutput());
    return matcher.find() ? matcher.group(1) : "(version unknown)";
  }
}
