/** Sorted and checked labels of senders and points, cached by the bytes that they came in. */
package dev.weir.router.route.internal.labels;
