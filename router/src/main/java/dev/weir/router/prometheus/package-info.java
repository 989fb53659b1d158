/**
 * Feeds series of Prometheus's data model, a flat set of labels each, to the routing. Remote write
 * and scraping both use it. Depends on no input.
 */
package dev.weir.router.prometheus;
