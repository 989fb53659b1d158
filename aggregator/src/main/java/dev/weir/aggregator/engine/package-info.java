/**
 * The arithmetic: folds shares into outputs and closes their windows. Deterministic, so no clock,
 * no randomness and no I/O but the cold store. The packages below never use this one.
 */
package dev.weir.aggregator.engine;
