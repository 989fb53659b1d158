/** Decides when the configuration is read again, and applies it whole or not at all. */
package dev.weir.cli.reload;
