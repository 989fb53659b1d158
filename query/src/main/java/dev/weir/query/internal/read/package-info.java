/**
 * Works out what a query needs of each metric that it selects, whatever the rules are; start at
 * {@link dev.weir.query.internal.read.ReadFinder}. May use {@code promql} and {@code source}.
 */
package dev.weir.query.internal.read;
