/** Finds the label that makes a metric costly, and writes the rule that drops it. No I/O. */
package dev.weir.cli.usage.advice;
