/** Runs the examples of {@code weir test} through the real routing and engine, on a fake clock. */
package dev.weir.cli.internal.examples;
