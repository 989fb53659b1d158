/** Reads a series as a user writes it, and words the router's explanation of it. No I/O. */
package dev.weir.cli.explain;
