package dev.weir.router.route;

import dev.weir.common.frame.RequestWriter;

/** The rules made more of one request than can be forwarded. Sending it again will not help. */
public final class RequestTooLargeException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public RequestTooLargeException() {
    super(
        "the request comes to more than "
            + (RequestWriter.MAX_BYTES >> 20)
            + " MiB once the rules are applied; send fewer points at a time");
  }
}
