package dev.weir.query.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.Parameters;
import dev.weir.query.internal.gateway.api.SampleText;
import dev.weir.query.internal.gateway.api.Times;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A client of the Prometheus API on loopback. */
public record Api(int port) {
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final ObjectMapper JSON = new ObjectMapper();

  public record Answer(int status, String body) {
    public JsonNode json() {
      try {
        return JSON.readTree(body);
      } catch (IOException e) {
        throw new UncheckedIOException(body, e);
      }
    }

    public JsonNode data() {
      assertThat(status).as(body).isEqualTo(200);
      return json().get("data");
    }

    public String error() {
      return json().path("error").asText();
    }

    public List<String> warnings() {
      return texts(json().path("warnings"));
    }

    /** In the answer's order: each series' labels, and its value by the millisecond. */
    public Map<Map<String, String>, Map<Long, Double>> series() {
      Map<Map<String, String>, Map<Long, Double>> all = new LinkedHashMap<>();
      JsonNode result = data().get("result");
      if (data().get("resultType").asText().equals("scalar")) {
        return Map.of(Map.of(), points(List.of(result)));
      }
      for (JsonNode series : result) {
        all.put(
            labels(series.get("metric")),
            points(series.has("value") ? List.of(series.get("value")) : series.path("values")));
      }
      return all;
    }

    /** As in {@code {a=x} 1 2.5; {a=y} 3}, to three decimals. */
    public String table() {
      List<String> rows = new ArrayList<>();
      series()
          .forEach(
              (labels, points) ->
                  rows.add(
                      labels
                          + points.values().stream()
                              .map(v -> " " + SampleText.format(Math.rint(v * 1000) / 1000 + 0.0))
                              .reduce("", String::concat)));
      return String.join("; ", rows);
    }

    private static Map<Long, Double> points(Iterable<JsonNode> points) {
      Map<Long, Double> values = new TreeMap<>();
      points.forEach(
          p ->
              values.put(
                  Math.round(p.get(0).asDouble() * 1000), SampleText.parse(p.get(1).asText())));
      return values;
    }
  }

  static List<String> texts(JsonNode array) {
    List<String> texts = new ArrayList<>();
    array.forEach(text -> texts.add(text.asText()));
    return texts;
  }

  static Map<String, String> labels(JsonNode object) {
    Map<String, String> labels = new TreeMap<>();
    object.properties().forEach(label -> labels.put(label.getKey(), label.getValue().asText()));
    return labels;
  }

  /** Headers are given as name, value, name, value. */
  HttpRequest.Builder request(String target, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + target));
    return headers.length == 0 ? request : request.headers(headers);
  }

  Answer get(String target, String... headers) {
    return send(request(target, headers));
  }

  Answer post(String target, String form, String... headers) {
    return send(
        request(target, headers)
            .header("Content-Type", "application/x-www-form-urlencoded")
            .POST(HttpRequest.BodyPublishers.ofString(form)));
  }

  Answer query(String query, String... headers) {
    return post("/api/v1/query", Parameters.NONE.with("query", query).encoded(), headers);
  }

  public Answer query(String query, Grid grid, String... headers) {
    Parameters asked = Parameters.NONE.with("query", query);
    if (grid.steps() == 1) {
      return post(
          "/api/v1/query",
          asked.with("time", Times.seconds(grid.startMillis())).encoded(),
          headers);
    }
    asked =
        asked
            .with("start", Times.seconds(grid.startMillis()))
            .with("end", Times.seconds(grid.endMillis()));
    return post(
        "/api/v1/query_range",
        asked.with("step", Times.seconds(grid.stepMillis())).encoded(),
        headers);
  }

  static Answer send(HttpRequest.Builder request) {
    HttpResponse<String> response =
        HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
    return new Answer(response.statusCode(), response.body());
  }
}
