/** A keeper: takes every process's reports, and answers questions about them. */
package dev.weir.cli.usage.keep;
