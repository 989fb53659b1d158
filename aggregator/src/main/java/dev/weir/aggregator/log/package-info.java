/** An append-only sequence of checksummed records, in segment files. */
package dev.weir.aggregator.log;
