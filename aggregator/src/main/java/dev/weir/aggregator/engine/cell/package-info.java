/** What one output gathers in one window: sums, buckets, sketches and sets. */
package dev.weir.aggregator.engine.cell;
