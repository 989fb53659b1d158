/**
 * PromQL as a tree of records: {@link dev.weir.query.internal.promql.PromQl} parses and prints it.
 * Knows nothing of rules; no network or file I/O.
 */
package dev.weir.query.internal.promql;
