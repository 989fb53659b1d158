/**
 * Records an application's metrics in memory, and flushes them to exporters. Start with {@link
 * dev.weir.client.MetricsClient}. May use {@code export} and the JDK, and nothing else.
 */
package dev.weir.client;
