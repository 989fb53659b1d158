package dev.weir.client.generate;

/** A mistake in a spec, or in what was asked of the generator. The message has a line for each. */
public final class SpecException extends Exception {
  SpecException(String message) {
    super(message);
  }
}
