/** Parts of forwarding that are not offered to users. */
package dev.weir.router.forward.internal;
