/** The gateway's side of a client's connection. May use {@code api}; knows no PromQL. */
package dev.weir.query.internal.gateway.http;
