/**
 * Rates, the fair queue and the estimate of what a query reads. May use {@code api}, {@code
 * rewrite} and {@code eval}; time is passed in.
 */
package dev.weir.query.internal.gateway.limit;
