/** Words for what a user got wrong and how to mend it. Depends on nothing else in Weir. */
package dev.weir.common.mistake;
