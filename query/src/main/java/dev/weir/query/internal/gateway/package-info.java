/**
 * The query gateway: decides what each request needs, and answers it. May use the packages below
 * it, and the analysis of queries.
 */
package dev.weir.query.internal.gateway;
