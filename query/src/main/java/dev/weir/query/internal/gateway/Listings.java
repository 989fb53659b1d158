package dev.weir.query.internal.gateway;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import dev.weir.common.config.DerivedMetric;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.record.QueryRecord;
import dev.weir.query.internal.gateway.record.Shape;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import dev.weir.query.internal.promql.Matcher;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Answers one request of the routes that list series, labels, values and metadata. */
final class Listings {
  private static final String CUT = "results truncated due to limit";
  private static final int TEXT_BYTES = 100;

  private final Call call;
  private final Rewriter rewriter;
  private final SeriesSearch search;
  private final QueryRecord record;

  Listings(Call call, QueryRecord record, long nowMillis) {
    this.call = call;
    this.record = record;
    rewriter = call.settings().rewriter();
    search = new SeriesSearch(call, nowMillis);
  }

  void series() {
    remember("");
    if (!search.isGiven() || !search.addsLabels()) {
      call.relay().untouched(call.asSent());
      return;
    }
    long limit = call.parameters().limit();
    call.relay()
        .own(
            out -> {
              long[] count = {0};
              out.writeStartArray();
              search.forEach(
                  labels -> {
                    if (count[0]++ < limit) {
                      Json.writeLabels(out, labels);
                    } else {
                      call.store().warnings().add(CUT);
                    }
                  });
              out.writeEndArray();
            });
  }

  void labels() {
    if (search.isGiven() && search.addsLabels()) {
      fromSeries(Map::keySet, List.of());
    } else {
      fromStore(search.isGiven() ? List.of() : rewriter.labels().names());
    }
  }

  void values() {
    String label = call.route().label();
    boolean ofNames = label.equals(Matcher.NAME);
    Collection<String> extra = ofNames ? search.derivedMetricNames() : List.of();
    if (!ofNames) {
      remember(label);
    }
    if (search.selectsByDerived()
        || (rewriter.labels().names().contains(label) && !search.isBroken())) {
      search.having(label);
      fromSeries(labels -> labels.containsKey(label) ? Set.of(labels.get(label)) : Set.of(), extra);
    } else {
      fromStore(extra);
    }
  }

  void metadata() {
    String wanted = call.parameters().get("metric");
    List<DerivedMetric> derived =
        call.settings().config().derivedMetrics().stream()
            .filter(metric -> wanted.isEmpty() || wanted.equals(metric.name()))
            .toList();
    if (derived.isEmpty()) {
      call.relay().untouched(call.asSent());
    } else {
      call.relay().edited(call.asSent(), (in, out) -> addMetadata(in, out, derived));
    }
  }

  private void addMetadata(JsonParser in, JsonGenerator out, List<DerivedMetric> derived)
      throws IOException {
    out.writeStartObject();
    boolean isObject = in.isExpectedStartObjectToken();
    while (isObject && Json.nextField(in)) {
      if (rewriter.metrics().names().contains(in.currentName())) {
        in.skipChildren();
      } else {
        out.writeFieldName(in.currentName());
        Json.copy(in, out);
      }
    }
    for (DerivedMetric metric : derived) {
      String help =
          metric.description().isEmpty()
              ? "Derived: " + metric.queries().get(0).expr()
              : metric.description();
      out.writeArrayFieldStart(metric.name());
      out.writeStartObject();
      out.writeStringField("type", "unknown");
      out.writeStringField("help", help);
      out.writeStringField("unit", "");
      out.writeEndObject();
      out.writeEndArray();
    }
    out.writeEndObject();
  }

  private void remember(String label) {
    for (Shape shape : search.shapes(label)) {
      record.add(call.caller().asker(), shape, 0, 0);
    }
  }

  private void fromSeries(
      Function<Map<String, String>, Set<String>> pick, Collection<String> extra) {
    long limit = call.parameters().limit();
    Set<String> found = new TreeSet<>(extra);
    call.relay()
        .own(
            out -> {
              search.forEach(
                  labels -> {
                    for (String text : pick.apply(labels)) {
                      call.memory().charge(found.add(text) ? TEXT_BYTES + text.length() : 0);
                    }
                  });
              if (found.size() > limit) {
                call.store().warnings().add(CUT);
              }
              Json.writeStrings(out, found.stream().limit(limit).toList());
            });
  }

  private void fromStore(Collection<String> extra) {
    if (extra.isEmpty()) {
      call.relay().untouched(call.asSent());
    } else {
      long limit = call.parameters().limit();
      call.relay().edited(call.asSent(), (in, out) -> merge(in, out, new TreeSet<>(extra), limit));
    }
  }

  /** The store's list is sorted, and may be too long to hold. */
  private void merge(JsonParser in, JsonGenerator out, NavigableSet<String> extra, long limit)
      throws IOException {
    out.writeStartArray();
    boolean isList = in.isExpectedStartArrayToken();
    String stored = isList && Json.nextItem(in) ? in.getText() : null;
    for (long count = 0; stored != null || !extra.isEmpty(); count++) {
      String next =
          stored == null || (!extra.isEmpty() && extra.first().compareTo(stored) < 0)
              ? extra.first()
              : stored;
      extra.remove(next);
      if (next.equals(stored)) {
        stored = Json.nextItem(in) ? in.getText() : null;
      }
      if (count < limit) {
        out.writeString(next);
      } else {
        call.store().warnings().add(CUT);
      }
    }
    out.writeEndArray();
  }
}
