/**
 * What an aggregator works out with the others: where missing slots are, handovers, hints. These
 * classes read the state and propose log records; they never change the state themselves.
 */
package dev.weir.aggregator.peer;
