/** Measures what the query gateway adds to a query. */
package dev.weir.loadtest.gateway;
