package dev.weir.cli.kubernetes;

import java.util.Map;

/**
 * The objects that one watch follows.
 *
 * @param path their collection, such as {@code /api/v1/pods}
 * @param selectors {@code fieldSelector} and {@code labelSelector}, where wanted
 */
record WatchedObjects(String path, Map<String, String> selectors) {}
