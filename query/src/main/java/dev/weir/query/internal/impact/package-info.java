/**
 * Judges whether a configuration changes a query's answer. {@link
 * dev.weir.query.internal.impact.Impact} takes a set of queries, and {@link
 * dev.weir.query.internal.impact.Judge} one selector. No network or file I/O.
 */
package dev.weir.query.internal.impact;
