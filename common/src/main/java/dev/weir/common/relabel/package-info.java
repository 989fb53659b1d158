/**
 * Changes a series' labels: Prometheus relabelling and derived labels. The definitions are
 * immutable; what applies them belongs to one thread. May use {@code labels} and {@code rules}.
 */
package dev.weir.common.relabel;
