package dev.weir.cli.fuzz;

import dev.weir.router.graphite.GraphiteFormat;
import org.junit.jupiter.api.Test;

public class GraphiteFuzzTest {
  private static final Packets PACKETS =
      new Packets(
          GraphiteFormat::new,
          """
            - {match: "__g0__:web", graphite_replace: {__g2__: ALL}, expansive_match: true}
            - {match: "__g0__:sum", type: counter, by: [__g1__], metric_name: sum}
          """);

  @Test
  void anyPacketIsFoldedOrCountedLineByLine() throws Exception {
    Jazzer.fuzz(
        getClass(),
        "web.eu.host1.load 0.5 1800000000\nsum.a.b 7 -1\r\n",
        "disk.free;k=stat;dc=east 4.2e1 1800000000.5\na;k=raw\t1 N\nb 1 1800000000000");
  }

  public static void fuzzerTestOneInput(byte[] packet) {
    PACKETS.send(packet);
  }
}
