package dev.weir.query.internal.gateway.store;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.api.Parameters;
import dev.weir.query.internal.gateway.api.SampleText;
import dev.weir.query.internal.gateway.api.Times;
import dev.weir.query.internal.gateway.eval.SampleSource;
import dev.weir.query.internal.gateway.eval.Samples;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import java.io.IOException;
import java.util.Set;
import java.util.function.Consumer;

/** Runs queries in the store, and reads their results one series at a time. */
public final class StoreSamples implements SampleSource {
  // A limit is for the client's result. Applied to what that is computed from, it would falsify it.
  private static final Set<String> OF_THE_WHOLE_QUERY =
      Set.of("query", "time", "start", "end", "step", "limit", "stats", "match[]");

  private final StoreSession session;
  private final Parameters passedOn;

  /** The client's other parameters, such as {@code lookback_delta}, go with every query. */
  public StoreSamples(StoreSession session, Parameters parameters) {
    this.session = session;
    passedOn = parameters.without(OF_THE_WHOLE_QUERY);
  }

  @Override
  public void read(Expr query, Grid grid, Samples buffer, Consumer<Samples> each) {
    Parameters asked = passedOn.with("query", PromQl.print(query));
    StoreRequest request =
        grid.steps() == 1
            ? StoreRequest.post("query", asked.with("time", Times.seconds(grid.startMillis())))
            : StoreRequest.post(
                "query_range",
                asked
                    .with("start", Times.seconds(grid.startMillis()))
                    .with("end", Times.seconds(grid.endMillis()))
                    .with("step", grid.stepMillis() + "ms"));
    session.read(
        request,
        in -> {
          while (Json.nextField(in)) {
            if (in.currentName().equals("result") && in.isExpectedStartArrayToken()) {
              readResult(in, buffer, each);
            } else {
              in.skipChildren();
            }
          }
        });
  }

  @Override
  public void checkWanted() {
    session.checkWanted();
  }

  private static void readResult(JsonParser in, Samples buffer, Consumer<Samples> each)
      throws IOException {
    while (Json.nextItem(in)) {
      buffer.clear();
      if (in.currentToken().isNumeric()) {
        // A scalar: the result is itself a point.
        readPoint(in, buffer);
        each.accept(buffer);
        return;
      }
      readSeries(in, buffer);
      each.accept(buffer);
    }
  }

  private static void readSeries(JsonParser in, Samples buffer) throws IOException {
    while (Json.nextField(in)) {
      if (in.currentToken() == JsonToken.VALUE_NULL) {
        continue;
      }
      switch (in.currentName()) {
        case "metric" -> buffer.label(Json.readLabels(in));
        case "value" -> {
          in.nextToken();
          readPoint(in, buffer);
        }
        case "values" -> {
          while (Json.nextItem(in)) {
            in.nextToken();
            readPoint(in, buffer);
          }
        }
        case "histogram", "histograms" -> {
          buffer.skipHistograms();
          in.skipChildren();
        }
        default -> in.skipChildren();
      }
    }
  }

  /** From a point's time to its closing bracket. */
  private static void readPoint(JsonParser in, Samples buffer) throws IOException {
    long millis = Math.round(in.getDoubleValue() * 1000);
    String value = in.nextTextValue();
    if (value == null || Json.nextItem(in)) {
      throw StoreSession.notTheApi();
    }
    buffer.add(millis, SampleText.parse(value));
  }
}
