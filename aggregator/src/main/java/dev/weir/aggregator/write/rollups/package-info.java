/** Shows the newest rollups as Prometheus text, for a Weir that has no store. */
package dev.weir.aggregator.write.rollups;
