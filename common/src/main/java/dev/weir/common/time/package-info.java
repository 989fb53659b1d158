/** Time and background work, in a form that tests can drive by hand. */
package dev.weir.common.time;
