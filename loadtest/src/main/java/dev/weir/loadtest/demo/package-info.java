/** {@code weir demo}: the main job in one go. */
package dev.weir.loadtest.demo;
