/** Runs that kill, freeze and rescale real processes under traffic. */
package dev.weir.loadtest.faults;
