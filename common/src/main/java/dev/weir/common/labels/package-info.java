/** Label sets as bytes. */
package dev.weir.common.labels;
