/**
 * Decides whether this aggregator may write, and whether another has stopped for certain, which is
 * what a takeover needs. It knows nothing of slots or samples. docs/design.md has the argument.
 */
package dev.weir.aggregator.lease.internal;
