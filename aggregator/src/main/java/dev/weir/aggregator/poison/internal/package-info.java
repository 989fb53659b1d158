/** The last resort against a record that kills the process at every start. May use {@code disk}. */
package dev.weir.aggregator.poison.internal;
