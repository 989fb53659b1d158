package dev.weir.common.mistake;

/**
 * A value that a user wrote cannot be used. The fault is worded to follow the value, as in {@code
 * "0s" is not above zero}, and leaves it to the catcher whether the value is safe to show.
 */
public final class InvalidValueException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final String fault;
  private final String fix;

  public InvalidValueException(String fault, String fix) {
    super("the value " + fault + ". Fix: " + fix);
    this.fault = fault;
    this.fix = fix;
  }

  public String fault() {
    return fault;
  }

  public String fix() {
    return fix;
  }
}
