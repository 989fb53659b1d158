/** Weir's own metrics. The only package that uses Micrometer. */
package dev.weir.cli.metrics;
