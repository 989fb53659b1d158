/** The threads, sockets and connection limit that the router's listeners share. */
package dev.weir.router.net;
