package dev.weir.query.internal.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.query.internal.gateway.api.Parameters;
import java.util.List;

/**
 * A request for the store, without its headers.
 *
 * @param path the segments below {@code query.url}, decoded
 * @param urlQuery encoded
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record StoreRequest(
    String method, List<String> path, String urlQuery, String contentType, byte[] body) {
  private static final String FORM = "application/x-www-form-urlencoded";

  /** Those of the URL, and of the body where that is a form. */
  public Parameters parameters() {
    boolean hasForm =
        method.equals("POST") && contentType.regionMatches(true, 0, FORM, 0, FORM.length());
    return Parameters.parse(hasForm ? new String(body, UTF_8) : "", urlQuery);
  }

  /** A POST of a form to a route of the API. */
  public static StoreRequest post(String route, Parameters parameters) {
    return new StoreRequest(
        "POST", List.of("api", "v1", route), "", FORM, parameters.encoded().getBytes(UTF_8));
  }
}
