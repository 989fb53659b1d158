/** The life of a serving process: start, signals, drain. Knows tiers only as {@code Tier}. */
package dev.weir.cli.process;
