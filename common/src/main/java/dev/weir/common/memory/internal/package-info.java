/** How the heap is divided. It depends on nothing else. */
package dev.weir.common.memory.internal;
