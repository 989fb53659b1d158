package dev.weir.cli.kubernetes;

import java.io.IOException;
import java.net.HttpURLConnection;

/** The API server answered with an error. */
final class ApiFailure extends IOException {
  private final int status;

  ApiFailure(int status) {
    super("the API server answered " + status + advice(status));
    this.status = status;
  }

  /** Whether the version that was asked for is too old, which is routine. */
  boolean expired() {
    return status == HttpURLConnection.HTTP_GONE;
  }

  boolean notFound() {
    return status == HttpURLConnection.HTTP_NOT_FOUND;
  }

  /** Whether another wrote the object first. */
  boolean conflict() {
    return status == HttpURLConnection.HTTP_CONFLICT;
  }

  boolean forbidden() {
    return status == HttpURLConnection.HTTP_FORBIDDEN;
  }

  private static String advice(int status) {
    return switch (status) {
      case HttpURLConnection.HTTP_UNAUTHORIZED -> ": it does not accept the token";
      case HttpURLConnection.HTTP_FORBIDDEN -> ": the service account needs to list and watch";
      default -> "";
    };
  }
}
