/** One aggregator: it logs what arrives, acknowledges it, and applies the log behind that. */
package dev.weir.aggregator.node;
