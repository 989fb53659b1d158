/** Decides which queued batch to send when. Has no threads, and takes its clock and randomness. */
package dev.weir.aggregator.write.send;
