/**
 * The path of the text protocols that have no acknowledgement: bytes wait in an inbox, a few
 * threads parse them into batches, and each batch is resent until it is taken. No sockets, no
 * syntax.
 */
package dev.weir.router.lines;
