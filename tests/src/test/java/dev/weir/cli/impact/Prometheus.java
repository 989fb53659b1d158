package dev.weir.cli.impact;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.protobuf.CodedOutputStream;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.xerial.snappy.Snappy;

/** A real Prometheus that takes remote write. It ends with its workspace. */
final class Prometheus {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final int port = Loopback.freePort();

  Prometheus(Workspace workspace, String program, String name, String... flags) {
    List<String> command =
        new ArrayList<>(
            List.of(
                program,
                "--config.file=" + workspace.write(name + ".yaml", "{}\n"),
                "--storage.tsdb.path=" + workspace.path(name),
                "--web.listen-address=" + Loopback.address(port),
                "--web.enable-remote-write-receiver"));
    command.addAll(List.of(flags));
    workspace.start(name, command, Map.of()).awaitReady(port, "/-/ready");
  }

  JsonNode ask(String route, String query, long timeMillis) throws IOException {
    String form = "time=" + timeMillis / 1000 + "&query=" + URLEncoder.encode(query, UTF_8);
    Loopback.Answer answer =
        post("/api/v1/" + route, "application/x-www-form-urlencoded", form.getBytes(UTF_8));
    // It fails to write a tree that has an infinite fill value.
    return answer.status() == 500 ? MissingNode.getInstance() : JSON.readTree(answer.body());
  }

  /** Takes, for each set of labels, the values by their times. */
  void write(Map<SortedMap<String, String>, SortedMap<Long, Double>> all) throws IOException {
    byte[] request =
        message(
            out -> {
              for (var series : all.entrySet()) {
                out.writeByteArray(1, series(series.getKey(), series.getValue()));
              }
            });
    Loopback.Answer answer =
        post("/api/v1/write", "application/x-protobuf", Snappy.compress(request));
    assertThat(answer.status()).as(answer.body()).isEqualTo(204);
  }

  private static byte[] series(Map<String, String> labels, Map<Long, Double> samples)
      throws IOException {
    return message(
        out -> {
          for (var label : labels.entrySet()) {
            out.writeByteArray(
                1,
                message(
                    pair -> {
                      pair.writeString(1, label.getKey());
                      pair.writeString(2, label.getValue());
                    }));
          }
          for (var sample : samples.entrySet()) {
            out.writeByteArray(
                2,
                message(
                    pair -> {
                      pair.writeDouble(1, sample.getValue());
                      pair.writeInt64(2, sample.getKey());
                    }));
          }
        });
  }

  private interface Fields {
    void write(CodedOutputStream out) throws IOException;
  }

  private static byte[] message(Fields fields) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes, 64);
    fields.write(out);
    out.flush();
    return bytes.toByteArray();
  }

  private Loopback.Answer post(String path, String type, byte[] body) throws IOException {
    HttpURLConnection request = Loopback.open(port, path);
    request.setDoOutput(true);
    request.setRequestProperty("Content-Type", type);
    if (type.endsWith("protobuf")) {
      request.setRequestProperty("Content-Encoding", "snappy");
    }
    request.getOutputStream().write(body);
    return Loopback.answer(request);
  }
}
