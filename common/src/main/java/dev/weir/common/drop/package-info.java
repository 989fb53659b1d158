/** Counts and reports every sample that Weir does not deliver. */
package dev.weir.common.drop;
