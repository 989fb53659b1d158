/** The parts of a usage report that come from knowing the queries. */
package dev.weir.cli.usage.internal;
