/** One class for each kind of output: what it keeps, and what it writes when a window closes. */
package dev.weir.aggregator.engine.rollup;
