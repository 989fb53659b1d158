package dev.weir.cli.admin;

import dev.weir.common.config.Address;
import io.micronaut.context.ApplicationContext;
import io.micronaut.http.server.exceptions.ServerStartupException;
import io.micronaut.http.server.netty.NettyEmbeddedServer;
import io.micronaut.runtime.server.EmbeddedServer;
import java.io.IOException;
import java.net.UnknownHostException;
import java.util.Map;

/** The admin listener. */
public final class AdminServer implements AutoCloseable {
  private final ApplicationContext context;
  private final int port;

  private AdminServer(ApplicationContext context, int port) {
    this.context = context;
    this.port = port;
  }

  /** Open to all, in plain text. */
  static AdminServer start(Address address, Administered process) throws IOException {
    return start(address, process, new AdminAccess());
  }

  public static AdminServer start(Address address, Administered process, AdminAccess access)
      throws IOException {
    if (address.toSocketAddress().isUnresolved()) {
      throw new UnknownHostException("the host is unknown");
    }
    // Weir has one configuration, so Micronaut reads no file or variable and probes for no cloud.
    ApplicationContext context =
        ApplicationContext.builder()
            .deduceEnvironment(false)
            .deduceCloudEnvironment(false)
            .enableDefaultPropertySources(false)
            .environmentPropertySource(false)
            .banner(false)
            .properties(settings(address))
            .build();
    context.registerSingleton(Administered.class, process);
    context.registerSingleton(AdminAccess.class, access);
    try {
      var server = (NettyEmbeddedServer) context.start().getBean(EmbeddedServer.class);
      server.register(access.customizer());
      return new AdminServer(context, server.start().getPort());
    } catch (ServerStartupException e) {
      context.close();
      throw new IOException(e);
    }
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    context.close();
  }

  private static Map<String, Object> settings(Address address) {
    return Map.of(
        "micronaut.server.host",
        address.host(),
        "micronaut.server.port",
        address.port(),
        "micronaut.server.max-request-size",
        "64KB",
        "micronaut.netty.event-loops.default.num-threads",
        1,
        "micronaut.netty.event-loops.default.shutdown-quiet-period",
        "0s",
        "micronaut.netty.event-loops.parent.num-threads",
        1,
        "micronaut.netty.event-loops.parent.shutdown-quiet-period",
        "0s");
  }
}
