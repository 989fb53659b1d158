package dev.weir.query.internal.gateway.store;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import java.io.CharArrayWriter;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Truncates and relabels a query's {@code data} as it passes, holding one series at most. */
public final class ResultEditor implements Relay.Editor {
  private final Truncation truncation;
  private final @Nullable Predicate<Map<String, String>> relabel;
  private final Collection<String> warnings;
  private final HeldSeries held;

  /** {@code relabel} changes a series' labels in place, and says whether to keep the series. */
  public ResultEditor(
      Truncation truncation,
      @Nullable Predicate<Map<String, String>> relabel,
      Collection<String> warnings,
      MemoryBudget.Account memory) {
    this.truncation = truncation;
    this.relabel = relabel;
    this.warnings = warnings;
    held = new HeldSeries(memory);
  }

  @Override
  public void edit(JsonParser in, JsonGenerator out) throws IOException {
    if (!in.isExpectedStartObjectToken()) {
      Json.copy(in, out);
      return;
    }
    out.writeStartObject();
    while (Json.nextField(in)) {
      out.writeFieldName(in.currentName());
      if (in.currentName().equals("result") && in.isExpectedStartArrayToken()) {
        editResult(in, out);
      } else {
        Json.copy(in, out);
      }
    }
    out.writeEndObject();
    truncation.warning().ifPresent(warnings::add);
  }

  private void editResult(JsonParser in, JsonGenerator out) throws IOException {
    out.writeStartArray();
    while (Json.nextItem(in)) {
      if (!in.isExpectedStartObjectToken()) {
        Json.copy(in, out);
      } else if (relabel != null || (truncation.limitsPoints() && truncation.room() > 0)) {
        editSeries(in, out);
      } else if (truncation.admit(0)) {
        Json.copy(in, out);
      } else {
        in.skipChildren();
      }
    }
    out.writeEndArray();
  }

  private void editSeries(JsonParser in, JsonGenerator out) throws IOException {
    long room = truncation.room();
    long points = 0;
    boolean belongs = true;
    held.reset();
    try (JsonGenerator series = Json.FACTORY.createGenerator(held)) {
      series.writeStartObject();
      while (Json.nextField(in)) {
        String field = in.currentName();
        series.writeFieldName(field);
        if (field.equals("metric") && relabel != null) {
          Map<String, String> labels = Json.readLabels(in);
          belongs = relabel.test(labels);
          Json.writeLabels(series, labels);
        } else if ((field.equals("values") || field.equals("histograms"))
            && in.isExpectedStartArrayToken()) {
          points += copyPoints(in, series, belongs ? room - points : 0);
        } else {
          points += field.equals("value") || field.equals("histogram") ? 1 : 0;
          Json.copy(in, series);
        }
      }
      series.writeEndObject();
    }
    if (belongs && truncation.admit(points)) {
      held.sendTo(out);
    }
  }

  /** Copies the first {@code room} points, and returns how many there were in all. */
  private static long copyPoints(JsonParser in, JsonGenerator out, long room) throws IOException {
    long count = 0;
    out.writeStartArray();
    while (Json.nextItem(in)) {
      if (count++ < room) {
        Json.copy(in, out);
      } else {
        in.skipChildren();
      }
    }
    out.writeEndArray();
    return count;
  }

  private static final class HeldSeries extends CharArrayWriter {
    private final MemoryBudget.Account memory;

    HeldSeries(MemoryBudget.Account memory) {
      this.memory = memory;
    }

    @Override
    public void write(char[] chars, int offset, int length) {
      if (count + length > buf.length) {
        memory.charge((long) Character.BYTES * Math.max(buf.length, length));
      }
      super.write(chars, offset, length);
    }

    void sendTo(JsonGenerator out) throws IOException {
      out.writeRawValue(buf, 0, count);
    }
  }
}
