/** Tables and lists for one thread's hot path, which reuse their memory. Depends on no input. */
package dev.weir.router.cache;
