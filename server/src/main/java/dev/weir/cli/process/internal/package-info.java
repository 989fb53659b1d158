/** What a process needs of the machine that it runs on. */
package dev.weir.cli.process.internal;
