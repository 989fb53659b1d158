/** A strict remote-write receiver that adds up what it is sent. */
package dev.weir.loadtest.sink;
