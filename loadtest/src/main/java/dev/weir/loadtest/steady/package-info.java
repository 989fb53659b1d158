/** Runs that watch processes over time: under steady churn, and idle. */
package dev.weir.loadtest.steady;
