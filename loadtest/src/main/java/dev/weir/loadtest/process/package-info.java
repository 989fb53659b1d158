/** Starts, watches and stops real processes on loopback. Knows Weir by its commands alone. */
package dev.weir.loadtest.process;
