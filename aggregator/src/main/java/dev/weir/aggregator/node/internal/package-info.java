/** What commands need to know of a node's files. */
package dev.weir.aggregator.node.internal;
