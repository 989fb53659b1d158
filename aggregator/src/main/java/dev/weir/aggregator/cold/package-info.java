/**
 * Keeps idle rows off the heap, in Chronicle Map files. Of the engine it knows only the interface.
 */
package dev.weir.aggregator.cold;
