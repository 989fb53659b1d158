/** The programs that {@code bin/weir} starts. */
package dev.weir.cli;
