/** What the engine hands over when windows close, apart from where it then goes. */
package dev.weir.aggregator.flush;
