/** Outputs: how they are found, and their life from first sample to stale marker. */
package dev.weir.aggregator.engine.output;
