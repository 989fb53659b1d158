package dev.weir.cli.admin;

import io.micronaut.http.MutableHttpResponse;
import io.micronaut.http.server.exceptions.response.ErrorContext;
import io.micronaut.http.server.exceptions.response.ErrorResponseProcessor;
import jakarta.inject.Singleton;

/**
 * Words the refusals that no controller makes, such as that of an unknown path. Micronaut's own are
 * JSON, for which every process would load Jackson's data binding as it starts.
 */
@Singleton
final class PlainErrors implements ErrorResponseProcessor<String> {
  @Override
  public MutableHttpResponse<String> processResponse(
      ErrorContext context, MutableHttpResponse<?> response) {
    return response.contentType("text/plain; charset=utf-8").body(response.reason() + ".\n");
  }
}
