package dev.weir.common.bytes.internal;

import java.io.IOException;

/** Bytes that were read whole and make no sense. Unlike a failing disk, this does not pass. */
public final class UnreadableException extends IOException {
  private static final long serialVersionUID = 1;

  /** For bytes of another version, which are sound. */
  public UnreadableException(String message) {
    super(message);
  }

  public UnreadableException(String message, RuntimeException damage) {
    super(message, damage);
  }
}
