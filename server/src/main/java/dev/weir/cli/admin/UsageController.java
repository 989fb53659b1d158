package dev.weir.cli.admin;

import dev.weir.cli.usage.Insight;
import dev.weir.cli.usage.UnavailableException;
import dev.weir.cli.usage.report.Json;
import dev.weir.cli.usage.report.Query;
import io.micronaut.http.HttpParameters;
import io.micronaut.http.HttpRequest;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;
import java.util.Map;
import java.util.Objects;

/** The JSON behind the page and {@code weir top}. A refusal is an object with an {@code error}. */
@Controller(value = "/api/v1", produces = MediaType.ALL)
@ExecuteOn(TaskExecutors.BLOCKING)
final class UsageController {
  private interface Question {
    Object ask(Insight insight, HttpParameters given) throws UnavailableException;
  }

  private final Administered process;

  UsageController(Administered process) {
    this.process = process;
  }

  @Get("/usage")
  HttpResponse<byte[]> usage(HttpRequest<?> request) {
    return answer(
        request,
        (insight, given) ->
            insight.usage(
                Query.parse(
                        given.get("tenant"),
                        given.get("search"),
                        given.get("sort"),
                        given.get("limit"))
                    .withShares(given.get("shares"))));
  }

  @Get("/sample")
  HttpResponse<byte[]> sample(HttpRequest<?> request) {
    return answer(request, (insight, given) -> insight.sample(text(given, "match", "")));
  }

  @Get("/explain")
  HttpResponse<byte[]> explain(HttpRequest<?> request) {
    return answer(
        request,
        (insight, given) ->
            Map.of(
                "lines",
                insight.explain(
                    text(given, "series", ""),
                    text(given, "tenant", ""),
                    text(given, "type", ""),
                    text(given, "source", "otlp"))));
  }

  private HttpResponse<byte[]> answer(HttpRequest<?> request, Question question) {
    try {
      Insight insight =
          process.insight().orElseThrow(() -> new UnavailableException("Weir is starting."));
      return json(HttpStatus.OK, question.ask(insight, request.getParameters()));
    } catch (IllegalArgumentException mistake) {
      return json(HttpStatus.BAD_REQUEST, Map.of("error", String.valueOf(mistake.getMessage())));
    } catch (UnavailableException e) {
      return json(HttpStatus.SERVICE_UNAVAILABLE, Map.of("error", String.valueOf(e.getMessage())));
    }
  }

  private static String text(HttpParameters given, String name, String otherwise) {
    return Objects.requireNonNullElse(given.get(name), otherwise);
  }

  static HttpResponse<byte[]> json(HttpStatus status, Object body) {
    return HttpResponse.<byte[]>status(status)
        .contentType(MediaType.APPLICATION_JSON)
        .header("X-Content-Type-Options", "nosniff")
        .header("Cache-Control", "no-store")
        .body(Json.write(body));
  }
}
