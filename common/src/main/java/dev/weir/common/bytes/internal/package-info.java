/** Varints written in place, and faults in stored bytes. */
package dev.weir.common.bytes.internal;
