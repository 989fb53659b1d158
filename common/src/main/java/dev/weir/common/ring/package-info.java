/** Slots, and which aggregator owns each. */
package dev.weir.common.ring;
