package dev.weir.cli.fuzz;

import dev.weir.router.statsd.StatsdFormat;
import org.junit.jupiter.api.Test;

public class StatsdFuzzTest {
  private static final Packets PLAIN = new Packets(StatsdFormat::new, "");
  private static final Packets WITH_OPTIONS =
      new Packets(
          StatsdFormat::new,
          """
          statsd:
            path_tag_prefix: __
            prefix: qa
            labels: {region: eu}
            name_characters: {"-": ""}
            value_characters: {"/": "_"}
            bare_tag_value: "yes"
            origin_labels: {container_id: c, container_name: n, pod_uid: u}
            signed_gauges: true
            mappings:
              - {match: "api.*.time", name: "api_$1", labels: {route: $1}, scale: 0.001}
              - {regex: 'db\\.(.+)', name: rows, labels: {table: $1}}
          """);

  @Test
  void anyPacketIsFoldedOrCountedLineByLine() throws Exception {
    Jazzer.fuzz(
        getClass(),
        "a.b:1|c|@0.5|#k:v,bare|T1800000000\na.__k=raw:+2:-3|g\r\n",
        "api.x.time:1:2.5e3|ms|#k:stat|c:ci-7,in-9|e:it-false,cn-web,pu-5|card:low",
        "db.x,k=pass:1|c:2|h\nm#k=v:3|d\na.[k=v]b:ann|s\nm;k=drop:1|g",
        "_sc|db.up|2|d:1800000000|h:a|#k:v|m:down|c:7\n_e{2,3}:hi|you|t:error|#k:v");
  }

  public static void fuzzerTestOneInput(byte[] packet) {
    PLAIN.send(packet);
    WITH_OPTIONS.send(packet);
  }
}
