/** The Prometheus HTTP API's parameters, times and errors. Uses nothing else of the gateway. */
package dev.weir.query.internal.gateway.api;
