package dev.weir.loadtest.process;

/** Ends a run with a message for the user and no stack trace. */
public final class RunFailure extends RuntimeException {
  public RunFailure(String message) {
    super(message);
  }

  public RunFailure(String message, Throwable cause) {
    super(message + ": " + cause, cause);
  }
}
