/** The syntax of Graphite's plaintext protocol: turns a line into a gauge's sample. */
package dev.weir.router.graphite;
