/** Carries calls between Weir's processes on gRPC. May use {@code common} and {@code proto}. */
package dev.weir.cli.transport;
