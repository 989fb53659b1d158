/** The hashes that name series and outputs. They are part of the wire and disk formats. */
package dev.weir.common.hash;
