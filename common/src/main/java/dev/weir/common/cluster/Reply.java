package dev.weir.common.cluster;

/** The outcome of one call. Neither method may block. */
public interface Reply {
  void succeeded(byte[] answer);

  /** The call was refused, or its outcome is unknown. It may be repeated. */
  void failed(String reason);
}
