/**
 * Turns the series that any input protocol reads into outputs, by the rules, and writes their
 * samples into a request. Knows no protocol; no network or file I/O.
 */
package dev.weir.router.route;
