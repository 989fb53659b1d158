/** Finds what is wrong with a process, for the top of the page. May use {@code report}; no I/O. */
package dev.weir.cli.usage.problem.internal;
