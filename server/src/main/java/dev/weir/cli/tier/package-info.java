/** Builds the router and the aggregator from the configuration. */
package dev.weir.cli.tier;
