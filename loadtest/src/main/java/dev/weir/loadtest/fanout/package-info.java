/** One real router in front of simulated aggregators, which read its frames. */
package dev.weir.loadtest.fanout;
