/** Drives the real engine from tables of text, on fake time. */
package dev.weir.aggregator.engine.rig;
