/** Little-endian reading and writing over plain byte arrays. */
package dev.weir.common.bytes;
