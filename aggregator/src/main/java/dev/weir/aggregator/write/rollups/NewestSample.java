package dev.weir.aggregator.write.rollups;

import dev.weir.aggregator.flush.SeriesInfo;
import org.jspecify.annotations.Nullable;

/**
 * One series' newest sample.
 *
 * @param labels as {@code Labels.encode} writes them
 * @param histogram as {@code HistogramPoint.write} writes it; null for a plain value
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record NewestSample(SeriesInfo info, byte[] labels, double value, byte @Nullable [] histogram) {}
