/**
 * Joins a cluster's usage with the known queries, for rules that save series and change no query.
 * May use {@code impact} and what it uses.
 */
package dev.weir.query.internal.advice;
