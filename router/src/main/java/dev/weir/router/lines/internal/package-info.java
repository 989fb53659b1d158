/** How one protocol's lines are shared among several parsers. */
package dev.weir.router.lines.internal;
