/**
 * Holds pools to their shares. It only keeps samples from the store: a shed output goes on
 * counting, so nothing here is logged or saved.
 */
package dev.weir.aggregator.engine.shed;
