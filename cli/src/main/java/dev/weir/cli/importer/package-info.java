/**
 * Rewrites other products' rules as Weir configuration, and names whatever does not carry over. May
 * use {@code common}; reads no file and prints nothing itself.
 */
package dev.weir.cli.importer;
