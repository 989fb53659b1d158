package dev.weir.cli.usage;

/** No keeper answered. The message is for the user. */
public final class UnavailableException extends Exception {
  private static final long serialVersionUID = 1L;

  public UnavailableException(String message) {
    super(message);
  }
}
