/**
 * Frames as they travel from a router: without the definitions that the aggregator has in its
 * dictionary. May use {@code frame}, {@code cluster}, {@code bytes} and {@code memory}.
 */
package dev.weir.common.brief.internal;
