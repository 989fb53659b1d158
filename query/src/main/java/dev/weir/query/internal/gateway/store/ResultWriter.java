package dev.weir.query.internal.gateway.store;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.api.SampleText;
import dev.weir.query.internal.gateway.api.Times;
import dev.weir.query.internal.gateway.eval.Result;
import dev.weir.query.internal.gateway.eval.Series;
import dev.weir.query.internal.promql.ValueType;
import java.io.IOException;
import java.util.Collection;

/** Writes a result of the gateway's own as a query's {@code data}. */
public record ResultWriter(
    Result result, boolean ranged, long limit, Truncation truncation, Collection<String> warnings)
    implements Json.Writer {

  @Override
  public void write(JsonGenerator out) throws IOException {
    boolean matrix = ranged || result.type() == ValueType.MATRIX;
    boolean scalar = !matrix && result.type() == ValueType.SCALAR;
    out.writeStartObject();
    out.writeStringField("resultType", matrix ? "matrix" : scalar ? "scalar" : "vector");
    out.writeFieldName("result");
    if (scalar) {
      writePoint(out, result.series().get(0), 0);
    } else {
      out.writeStartArray();
      for (int i = 0; i < Math.min(limit, result.series().size()); i++) {
        writeSeries(out, result.series().get(i), matrix);
      }
      out.writeEndArray();
    }
    out.writeEndObject();
    warnings.addAll(result.warnings());
    truncation.warning().ifPresent(warnings::add);
    if (result.series().size() > limit) {
      warnings.add("results truncated due to limit");
    }
  }

  private void writeSeries(JsonGenerator out, Series series, boolean matrix) throws IOException {
    int[] steps = series.present();
    long room = truncation.room();
    if (!truncation.admit(steps.length)) {
      return;
    }
    out.writeStartObject();
    out.writeFieldName("metric");
    Json.writeLabels(out, series.labels());
    if (matrix) {
      out.writeArrayFieldStart("values");
      for (int i = 0; i < Math.min(room, steps.length); i++) {
        writePoint(out, series, steps[i]);
      }
      out.writeEndArray();
    } else {
      out.writeFieldName("value");
      writePoint(out, series, 0);
    }
    out.writeEndObject();
  }

  private void writePoint(JsonGenerator out, Series series, int step) throws IOException {
    out.writeStartArray();
    out.writeNumber(Times.seconds(result.grid().millisAt(step)));
    out.writeString(SampleText.format(series.get(step)));
    out.writeEndArray();
  }
}
