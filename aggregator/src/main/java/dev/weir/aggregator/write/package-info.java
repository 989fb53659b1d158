/** Takes closed windows to the stores, or to the /rollups page. Joins the packages below it. */
package dev.weir.aggregator.write;
