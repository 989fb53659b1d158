/**
 * Carries calls between Weir's processes on gRPC. May use {@code common}, {@code proto} and {@code
 * router.net}.
 */
package dev.weir.cli.transport;
