/** Parts of the logged state that are not offered to users. */
package dev.weir.aggregator.state.internal;
