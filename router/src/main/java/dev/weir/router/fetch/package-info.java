/** Fetches a target's page over HTTP, within bounds on time and size. It reads none of it. */
package dev.weir.router.fetch;
