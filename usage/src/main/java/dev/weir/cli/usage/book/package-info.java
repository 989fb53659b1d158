/**
 * A keeper's sketches of the whole cluster, in bounded memory. For one thread; time is passed in.
 */
package dev.weir.cli.usage.book;
