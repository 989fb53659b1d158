/** The samples that routers send to aggregators, as they travel and as the log keeps them. */
package dev.weir.common.frame;
