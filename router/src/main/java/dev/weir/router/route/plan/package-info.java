/**
 * What the configuration says to do with a series, worked out plainly from all its labels, and
 * which labels that can depend on. The caches in {@code route} are held to it.
 */
package dev.weir.router.route.plan;
