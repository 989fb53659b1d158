/** Scrapes the assigned targets on schedule, and feeds their samples to the routing. */
package dev.weir.router.scrape;
