/**
 * What {@code weir generate} writes for {@code examples/client/metrics.json}, then formatted. The
 * client's benchmark records in these, and a test keeps them current.
 */
package dev.weir.loadtest.bench.shop;
