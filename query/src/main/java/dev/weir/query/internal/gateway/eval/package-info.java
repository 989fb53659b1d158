/**
 * Computes the custom functions that PromQL cannot express, and whatever stands above them. May use
 * {@code api} and {@code rewrite}; reads through {@code SampleSource} alone.
 */
package dev.weir.query.internal.gateway.eval;
