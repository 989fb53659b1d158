/** The syntax of StatsD in all its dialects: turns a line into a series and its samples. */
package dev.weir.router.statsd;
