/** What processes tell each other beside samples, and the arbiter that they all ask. */
package dev.weir.common.cluster.internal;
