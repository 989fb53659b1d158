package dev.weir.query.internal.gateway.api;

/** A request's end in an error, as Prometheus would report it. */
public final class ApiException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** An HTTP status, and the {@code errorType} that goes with it. */
  public enum Kind {
    BAD_DATA(400, "bad_data"),
    UNAUTHENTICATED(401, "unauthorized"),
    FORBIDDEN(403, "forbidden"),
    NOT_FOUND(404, "not_found"),
    WRONG_METHOD(405, "bad_data"),
    TOO_LARGE(413, "bad_data"),
    EXECUTION(422, "execution"),
    TOO_MANY_REQUESTS(429, "too_many_requests"),
    CANCELED(499, "canceled"),
    INTERNAL(500, "internal"),
    BAD_STORE(502, "unavailable"),
    BUSY(503, "unavailable"),
    TIMEOUT(504, "timeout");

    private final int status;
    private final String type;

    Kind(int status, String type) {
      this.status = status;
      this.type = type;
    }

    public ApiException because(String message) {
      return new ApiException(status, type, message);
    }
  }

  private final int status;
  private final String type;

  public ApiException(int status, String type, String message) {
    super(message, null, false, false);
    this.status = status;
    this.type = type;
  }

  public static ApiException badParameter(String name, String fault) {
    return Kind.BAD_DATA.because("invalid parameter \"" + name + "\": " + fault);
  }

  /** For a query that is well formed and cannot be carried out. */
  public static ApiException execution(String message) {
    return Kind.EXECUTION.because(message);
  }

  public int status() {
    return status;
  }

  public String type() {
    return type;
  }
}
