/**
 * Weir's configuration: one immutable record for each section of the file, whose {@code read}
 * method declares the section's keys, defaults and descriptions. May use {@code yaml}, {@code
 * rules} and {@code relabel}.
 */
package dev.weir.common.config;
