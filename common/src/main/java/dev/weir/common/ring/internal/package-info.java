/** Who owns each slot while some aggregators are absent. */
package dev.weir.common.ring.internal;
