/** The life of a serving process: start, signals, drain. Knows tiers only as {@code Part}. */
package dev.weir.cli.process;
