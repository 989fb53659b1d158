package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TextFormat;
import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.xerial.snappy.Snappy;

class TypesEndToEndTest {
  private Cluster cluster;

  @Test
  void typeThatOneRouterHearsEndsAnothersGuessAndOutlivesEveryProcess() throws Exception {
    try (Workspace workspace = Workspace.temporary()) {
      cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 2, 1, "interval: 1s");
      sendUntilWritten(cluster.router(1), "a", 0);

      write(cluster.router(0), "metadata {type: GAUGE metric_family_name: 'threads_count'}");
      sendUntilWritten(cluster.router(1), "a", 24);

      cluster.routers().forEach(router -> router.child().kill());
      cluster.aggregator(0).child().terminate();
      cluster.aggregator(0).start();
      cluster.router(1).start();
      write(cluster.router(1), sample("b"));
      eventually(() -> assertThat(rollups()).contains("threads_count{job=\"b\"} 24"));
    }
  }

  private void sendUntilWritten(WeirProcess router, String job, int value) throws Exception {
    eventually(
        () -> {
          write(router, sample(job));
          assertThat(rollups()).contains("threads_count{job=\"" + job + "\"} " + value);
        });
  }

  private String rollups() {
    return Loopback.get(cluster.aggregator(0).port(Listener.ADMIN), "/rollups").body();
  }

  private static String sample(String job) {
    return """
        timeseries {
          labels {name: '__name__' value: 'threads_count'} labels {name: 'job' value: '%s'}
          samples {value: 24 timestamp: %d}
        }"""
        .formatted(job, System.currentTimeMillis());
  }

  private static void write(WeirProcess router, String request) throws IOException {
    HttpURLConnection post = Loopback.open(router.port(Listener.HTTP), "/api/v1/write");
    post.setDoOutput(true);
    post.setRequestProperty("Content-Type", "application/x-protobuf");
    post.getOutputStream()
        .write(Snappy.compress(TextFormat.parse(request, WriteRequest.class).toByteArray()));
    assertThat(Loopback.answer(post).status()).isEqualTo(204);
  }
}
