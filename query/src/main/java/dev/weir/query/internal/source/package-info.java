/**
 * Finds queries in rule files, dashboards, logs and a store's API; start at {@link
 * dev.weir.query.internal.source.QueryFinder}. May use {@code promql}; knows nothing of rules.
 */
package dev.weir.query.internal.source;
