/** Counts routed series in the usage table. May use {@code decision} and {@code labels}. */
package dev.weir.router.route.internal.usage;
