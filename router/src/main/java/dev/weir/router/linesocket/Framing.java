package dev.weir.router.linesocket;

/** How a stream marks where its packets of whole lines end. */
public enum Framing {
  /** Each line ends in a newline. */
  NEWLINES,
  /** Four bytes of little-endian length come before each packet, as DogStatsD has it. */
  LENGTH_PREFIXES
}
