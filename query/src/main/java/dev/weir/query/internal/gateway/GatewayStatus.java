package dev.weir.query.internal.gateway;

import dev.weir.query.internal.gateway.limit.Rates;
import dev.weir.query.internal.gateway.record.QueryRecord;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One gateway's use against its capacity, at one moment.
 *
 * @param selectorsLimit this gateway's part of each tenant's rate, or null; {@code dataReadsLimit}
 *     too
 * @param answers the requests so far, by their HTTP status
 */
public record GatewayStatus(
    @Nullable Double selectorsLimit,
    @Nullable Double dataReadsLimit,
    boolean measuresReads,
    long graceSeconds,
    List<Rates.Use> tenants,
    int running,
    int maxRunning,
    int queued,
    Map<String, Long> answers,
    long truncated,
    long askedForRemoved,
    long memoryBytes,
    int recordedQueries,
    long watchedSeconds,
    List<QueryRecord.Heavy> heaviest) {}
