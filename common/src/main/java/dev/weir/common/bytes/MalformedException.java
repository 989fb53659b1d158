package dev.weir.common.bytes;

/** Bytes that do not follow their format. The message says where. */
public final class MalformedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public MalformedException(String message) {
    super(message);
  }
}
