/**
 * The stateless tier, in three groups of packages.
 *
 * <ul>
 *   <li><b>Inputs</b> read a protocol and feed {@code route.Ingest}. {@code listen} opens them.
 *   <li><b>Routing</b>, in {@code route}, turns series into outputs and finds their owners. It
 *       knows no input, and shares {@code pods} and {@code cache} with them.
 *   <li><b>Forwarding</b>, in {@code forward}, gets each share into an aggregator's log. It knows
 *       neither of the others.
 * </ul>
 */
package dev.weir.router;
