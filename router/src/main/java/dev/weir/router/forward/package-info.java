/** Delivers requests' shares to aggregators, or to a stand-in while one is down. */
package dev.weir.router.forward;
