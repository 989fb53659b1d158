/** A process's side of usage: reporting to the keepers, and asking them. */
package dev.weir.cli.usage.send;
