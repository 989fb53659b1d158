/** Parts of the frame format that are not offered to users. May use {@code bytes}. */
package dev.weir.common.frame.internal;
