/**
 * Reads OTLP metrics in protobuf, in place, and feeds them to {@code route} under Prometheus's
 * names. No network or file I/O.
 */
package dev.weir.router.otlp;
