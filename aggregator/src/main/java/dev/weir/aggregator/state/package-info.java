/**
 * Everything that follows from an aggregator's log: which slots it holds, which requests it has
 * counted, what it keeps for others. Deterministic; no clock and no network.
 */
package dev.weir.aggregator.state;
