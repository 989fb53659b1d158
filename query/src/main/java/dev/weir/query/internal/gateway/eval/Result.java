package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.promql.ValueType;
import java.util.List;

/**
 * What a query gave. A scalar is one series without labels.
 *
 * @param grid the query's own, or for a range vector its subquery's
 */
public record Result(ValueType type, Grid grid, List<Series> series, List<String> warnings) {}
