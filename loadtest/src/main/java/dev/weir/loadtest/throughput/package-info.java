/** What a sample costs in CPU and memory, on Weir and on its peers. */
package dev.weir.loadtest.throughput;
