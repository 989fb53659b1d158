package dev.weir.loadtest.console;

/** Options that parse but make no sense. The message says what to give instead. */
public final class BadOption extends RuntimeException {
  public BadOption(String message) {
    super(message);
  }
}
