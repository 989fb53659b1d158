/** How Weir's processes call one another, apart from the network that carries it. */
package dev.weir.common.cluster;
