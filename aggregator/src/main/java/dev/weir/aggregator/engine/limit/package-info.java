/** Counts each tenant's and metric's series and memory, and holds what is past their limits. */
package dev.weir.aggregator.engine.limit;
