/**
 * Takes Prometheus remote write, 1.0 and 2.0, and routes it straight from its bytes. May use {@code
 * prometheus}, {@code route}, {@code forward} and the HTTP listener's hook.
 */
package dev.weir.router.remotewrite;
