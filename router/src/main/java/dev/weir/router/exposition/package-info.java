/** Parses the Prometheus text format and OpenMetrics. No I/O, and no routing. */
package dev.weir.router.exposition;
