/** Generates traffic with known totals, cheaply enough to share a machine with its target. */
package dev.weir.loadtest.traffic;
