/** The sketches that count series, and the form in which routers send them. No I/O. */
package dev.weir.common.usage;
