/** The HTTP/1.1 server that senders post to. It knows a protocol only as an {@code HttpRoute}. */
package dev.weir.router.http;
