package dev.weir.cli;

import dev.weir.cli.command.WeirCommand;
import java.security.Security;

/** The {@code weir} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // A restarted pod keeps its name and changes its address; the JVM would remember the old one.
    Security.setProperty("networkaddress.cache.ttl", "1");
    Security.setProperty("networkaddress.cache.negative.ttl", "1");
    System.exit(WeirCommand.commandLine().execute(args));
  }
}
