/** What is known of the past, by which a cumulative point is judged: rows, senders and slots. */
package dev.weir.aggregator.engine.history;
