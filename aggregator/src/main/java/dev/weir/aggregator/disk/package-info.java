/** Files, behind an interface that tests can crash at any write. */
package dev.weir.aggregator.disk;
