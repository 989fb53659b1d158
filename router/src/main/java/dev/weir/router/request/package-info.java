/** What every acknowledged protocol does before decoding: tenants, size limits, decompression. */
package dev.weir.router.request;
