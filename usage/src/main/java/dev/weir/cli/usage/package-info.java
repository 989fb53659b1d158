/**
 * The cluster's usage. Every process reports to the first two aggregators, the <i>keepers</i>, and
 * asks one of them for the whole. Nothing here touches the log or the disk.
 */
package dev.weir.cli.usage;
