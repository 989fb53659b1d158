package dev.weir.router.lines.internal;

/**
 * Decides which parser reads a line. Lines whose order matters, such as those of one gauge, must
 * have the same key, whoever sends them and however they are spelled.
 */
@FunctionalInterface
public interface LineKey {
  /** The line has no newline, and may be anything at all. */
  long of(byte[] bytes, int from, int to);
}
