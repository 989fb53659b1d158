/** What may be written to the store: limits on series, and pools that share out its capacity. */
package dev.weir.common.limits;
