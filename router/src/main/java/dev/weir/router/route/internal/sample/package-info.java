/** Checks each sample, and writes it to the outputs of its series. */
package dev.weir.router.route.internal.sample;
