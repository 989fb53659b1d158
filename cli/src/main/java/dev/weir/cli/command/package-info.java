/** Turns a command line into an action, and a failure into a message and an exit status. */
package dev.weir.cli.command;
