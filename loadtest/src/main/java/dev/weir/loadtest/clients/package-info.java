/** Simulated pods on the client libraries that real programs use. */
package dev.weir.loadtest.clients;
