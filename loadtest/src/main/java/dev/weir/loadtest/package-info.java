/** The entry point of {@code weir demo} and {@code weir loadtest}. */
package dev.weir.loadtest;
