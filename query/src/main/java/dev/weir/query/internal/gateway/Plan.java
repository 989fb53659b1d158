package dev.weir.query.internal.gateway;

import dev.weir.query.internal.gateway.record.Shape;
import dev.weir.query.internal.gateway.rewrite.DerivedSelection;
import dev.weir.query.internal.promql.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is to be done for one query's text.
 *
 * @param tree the query over stored series; null if Weir cannot parse it
 * @param storeQuery what to send in the client's query's place; null if that is the same
 * @param runsHere whether the gateway has to evaluate the top of the tree
 * @param rawSeries for a bare range, whose derived labels only the answer can be given
 * @param removed for each thing that it asks for and a rule removes, a message
 */
record Plan(
    @Nullable Expr tree,
    @Nullable String storeQuery,
    boolean runsHere,
    @Nullable DerivedSelection rawSeries,
    int selectors,
    List<String> removed,
    Shape shape) {}
