/** Turns a JSON spec of metrics into Java sources. Runs in a build, never in the application. */
package dev.weir.client.generate;
