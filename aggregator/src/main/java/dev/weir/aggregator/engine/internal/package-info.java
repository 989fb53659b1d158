/** What the engine shares with the rest of the aggregator, and does not offer to users. */
package dev.weir.aggregator.engine.internal;
