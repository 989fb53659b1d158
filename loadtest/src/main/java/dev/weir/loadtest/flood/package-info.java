/** A run that offers far more series than the heap holds, beside a fleet that must stay exact. */
package dev.weir.loadtest.flood;
