package dev.weir.common.frame;

/** How a new counter gets the zero that {@code increase()} needs. Ordered as on the wire. */
public enum ZeroInjection {
  /** The first window writes 0, and the next the true total. */
  DELAYED,
  OFF,
  /** The zero is stamped earlier within the first window. */
  IMMEDIATE
}
