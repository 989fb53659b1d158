/** Turns samples into remote-write request bodies. No network or file I/O. */
package dev.weir.aggregator.write.encode;
