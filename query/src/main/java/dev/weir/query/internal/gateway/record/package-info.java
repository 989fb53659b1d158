/** Remembers which queries were asked, by whom and at what cost, and keeps that over restarts. */
package dev.weir.query.internal.gateway.record;
