/** Fetches the cluster's usage from an admin listener, and words it for a terminal. */
package dev.weir.cli.top;
