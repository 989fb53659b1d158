/** Remembers what the rules make of a series, and encodes its outputs. May use {@code labels}. */
package dev.weir.router.route.internal.decision;
