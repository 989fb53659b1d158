/**
 * Sketches what a router receives, between two reports to the aggregators. Knows nothing of
 * routing, which feeds it; no I/O.
 */
package dev.weir.router.usage;
