package dev.weir.cli.importer;

/** Part of a peer's file has no equal in Weir. The message is the reason that the note gives. */
final class UnsupportedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UnsupportedException(String reason) {
    super(reason);
  }
}
