/** Snapshots of an aggregator's state, which bound its log and the time it takes to recover. */
package dev.weir.aggregator.checkpoint;
