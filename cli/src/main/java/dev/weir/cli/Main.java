package dev.weir.cli;

import dev.weir.cli.command.WeirCommand;
import java.security.Security;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The {@code weir} command. */
public final class Main {
  // gRPC logs a stack trace for each oversized message, which Weir counts and reports itself.
  // Held in a field because a logger that is collected forgets its level.
  private static final Logger GRPC_STREAMS = Logger.getLogger("io.grpc.netty.NettyServerStream");

  private Main() {}

  public static void main(String[] args) {
    // A restarted pod keeps its name and changes its address; the JVM would remember the old one.
    Security.setProperty("networkaddress.cache.ttl", "1");
    Security.setProperty("networkaddress.cache.negative.ttl", "1");
    GRPC_STREAMS.setLevel(Level.OFF);
    System.exit(WeirCommand.commandLine().execute(args));
  }
}
