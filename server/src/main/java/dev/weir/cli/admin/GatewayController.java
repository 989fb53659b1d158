package dev.weir.cli.admin;

import dev.weir.query.internal.gateway.Gateway;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;
import java.util.Map;
import java.util.function.Function;

/** The JSON of this process's query gateway. */
@Controller(value = "/api/v1/gateway", produces = MediaType.ALL)
@ExecuteOn(TaskExecutors.BLOCKING)
final class GatewayController {
  private final Administered process;

  GatewayController(Administered process) {
    this.process = process;
  }

  @Get
  HttpResponse<byte[]> status() {
    return answer(Gateway::status);
  }

  @Get("/queries")
  HttpResponse<byte[]> queries() {
    return answer(gateway -> gateway.record().snapshot());
  }

  private HttpResponse<byte[]> answer(Function<Gateway, Object> question) {
    return process
        .gateway()
        .map(gateway -> UsageController.json(HttpStatus.OK, question.apply(gateway)))
        .orElseGet(
            () ->
                UsageController.json(
                    HttpStatus.NOT_FOUND, Map.of("error", "This process runs no query gateway.")));
  }
}
