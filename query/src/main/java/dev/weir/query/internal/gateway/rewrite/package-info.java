/**
 * Turns derived metrics, derived labels and custom functions into PromQL, on the tree. May use
 * {@code api}; no I/O.
 */
package dev.weir.query.internal.gateway.rewrite;
