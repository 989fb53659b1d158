/** Sockets that carry lines of text. They copy whole lines to an inbox, and never parse them. */
package dev.weir.router.linesocket;
