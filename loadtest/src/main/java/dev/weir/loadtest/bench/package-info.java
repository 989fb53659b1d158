/** JMH benchmarks of the two hot paths, in this process and without network or disk. */
package dev.weir.loadtest.bench;
