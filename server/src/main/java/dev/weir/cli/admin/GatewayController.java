package dev.weir.cli.admin;

import dev.weir.query.internal.gateway.Gateway;
import dev.weir.query.internal.gateway.GatewayReports;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The JSON of the query gateways. */
@Controller(value = "/api/v1", produces = MediaType.ALL)
@ExecuteOn(TaskExecutors.BLOCKING)
final class GatewayController {
  private final Administered process;

  GatewayController(Administered process) {
    this.process = process;
  }

  /** {@code alone} says that this process has nothing else to show. */
  @Get("/gateways")
  HttpResponse<byte[]> all() {
    List<GatewayReports.Report> all = new ArrayList<>();
    process
        .gateway()
        .ifPresent(own -> all.add(new GatewayReports.Report("This process", own.status(), null)));
    boolean alone = !all.isEmpty() && process.insight().isEmpty();
    all.addAll(process.gateways());
    return UsageController.json(HttpStatus.OK, Map.of("gateways", all, "alone", alone));
  }

  @Get("/gateway")
  HttpResponse<byte[]> status() {
    return answer(Gateway::status);
  }

  @Get("/gateway/queries")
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
