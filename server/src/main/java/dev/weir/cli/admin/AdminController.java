package dev.weir.cli.admin;

import dev.weir.cli.reload.ReloadResult;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Post;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;

/** Probes are answered on the event loop, so a slow reload or scrape cannot fail them. */
@Controller(produces = MediaType.ALL, consumes = MediaType.ALL)
final class AdminController {
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  private final Administered process;

  AdminController(Administered process) {
    this.process = process;
  }

  @Get("/-/healthy")
  HttpResponse<String> healthy() {
    return line(HttpStatus.OK, "Healthy.");
  }

  @Get("/-/ready")
  HttpResponse<String> ready() {
    return process.ready()
        ? line(HttpStatus.OK, "Ready.")
        : line(HttpStatus.SERVICE_UNAVAILABLE, "Not ready: starting or draining.");
  }

  @Post("/-/reload")
  @ExecuteOn(TaskExecutors.BLOCKING)
  HttpResponse<String> reload() {
    ReloadResult result = process.reload();
    HttpStatus status =
        switch (result.status()) {
          case APPLIED -> HttpStatus.OK;
          case REFUSED -> HttpStatus.BAD_REQUEST;
          case UNAVAILABLE -> HttpStatus.SERVICE_UNAVAILABLE;
        };
    return line(status, result.message());
  }

  @Get("/metrics")
  @ExecuteOn(TaskExecutors.BLOCKING)
  HttpResponse<String> metrics() {
    return respond(HttpStatus.OK, PROMETHEUS_TEXT, process.metrics());
  }

  @Get("/rollups")
  @ExecuteOn(TaskExecutors.BLOCKING)
  HttpResponse<String> rollups() {
    return process
        .rollups()
        .map(text -> respond(HttpStatus.OK, PROMETHEUS_TEXT, text))
        .orElseGet(
            () ->
                line(
                    HttpStatus.NOT_FOUND,
                    "Only an aggregator with no remote_write keeps rollups."));
  }

  private static HttpResponse<String> line(HttpStatus status, String text) {
    return respond(status, TEXT, text + "\n");
  }

  private static HttpResponse<String> respond(HttpStatus status, String type, String body) {
    // Senders choose the names in these bodies, so no browser may take one for a page.
    return HttpResponse.<String>status(status)
        .contentType(type)
        .header("X-Content-Type-Options", "nosniff")
        .body(body);
  }
}
