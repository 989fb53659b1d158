/** Progress lines, tables and the options that several commands share. */
package dev.weir.loadtest.console;
