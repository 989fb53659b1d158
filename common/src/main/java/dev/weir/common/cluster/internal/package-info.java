/** What processes tell each other beside samples. */
package dev.weir.common.cluster.internal;
