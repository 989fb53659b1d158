package dev.weir.router.otlpjson;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import dev.weir.router.request.Body;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.Refusal;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import java.io.ByteArrayInputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonTranscoderTest {
  private static final String POINT_PATH =
      "/resourceMetrics/0/scopeMetrics/0/metrics/0/sum/dataPoints/0";

  private final BodyPool pool = new BodyPool(1 << 24, 1 << 30);

  @Test
  void givesTheBytesThatTheGeneratedEncoderDoes() throws Exception {
    for (int seed = 0; seed < 200; seed++) {
      Message request = random(ExportMetricsServiceRequest.newBuilder(), new Random(seed), 0);
      JsonFormat.Printer printer = JsonFormat.printer();
      String json = (seed % 2 == 0 ? printer.printingEnumsAsInts() : printer).print(request);
      assertThat(transcode(json)).as("seed %d", seed).isEqualTo(request.toByteArray());
    }
  }

  @Test
  void followsOtlpsOwnRules() throws Exception {
    NumberDataPoint point =
        point(
            """
            "future": {"a": [1, {"b": 2}]}, "flags": null, "asInt": -3,
            "timeUnixNano": 18446744073709551615, "startTimeUnixNano": "1.5e3",
            "exemplars": [{"spanId": "00f067AA0ba902b7", "asDouble": "NaN"}]""");

    assertThat(point.getAsInt()).isEqualTo(-3);
    assertThat(point.getTimeUnixNano()).isEqualTo(-1);
    assertThat(point.getStartTimeUnixNano()).isEqualTo(1500);
    assertThat(HexFormat.of().formatHex(point.getExemplars(0).getSpanId().toByteArray()))
        .isEqualTo("00f067aa0ba902b7");
    assertThat(point.getExemplars(0).getAsDouble()).isNaN();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "asInt": 1.5                       | /asInt: expected an integer
          "asInt": "9223372036854775808"     | /asInt: expected a signed 64-bit integer
          "asInt": 1e999999999               | /asInt: expected an integer
          "timeUnixNano": -1                 | /timeUnixNano: expected an unsigned 64-bit integer
          "flags": 4294967296                | /flags: expected an unsigned 32-bit integer
          "asDouble": true                   | /asDouble: expected a number
          "asDouble": "many"                 | /asDouble: expected a number
          "attributes": {}                   | /attributes: expected an array
          "attributes": [null]               | /attributes/0: expected an object
          "attributes": [{"key": 5}]         | /attributes/0/key: expected a string
          "exemplars": [{"traceId": "xyz"}]  | /exemplars/0/traceId: expected hexadecimal digits
          """)
  void aMistakeSaysWhere(String fields, String message) {
    assertThatThrownBy(() -> point(fields))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("JSON line 2, column")
        .hasMessageEndingWith(POINT_PATH + message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"resourceMetrics": [{ | ends too early
          {} {}                  | nothing after the request
          []                     | expected an object
          {resourceMetrics: []}  | line 1, column 2
          """)
  void brokenTextIsRefused(String json, String message) {
    assertThatThrownBy(() -> transcode(json))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(message);
  }

  @Test
  void nestingIsBounded() {
    String nested = "{\"arrayValue\":{\"values\":[".repeat(5000);
    assertThatThrownBy(() -> point("\"attributes\": [{\"value\":" + nested))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("nested more than 200 deep");
  }

  private NumberDataPoint point(String fields) throws Exception {
    String json =
        "{\"resourceMetrics\":[{\"scopeMetrics\":[{\"metrics\":[{\"sum\":{\"dataPoints\":[{\n%s}]}}]}]}]}";
    return ExportMetricsServiceRequest.parseFrom(transcode(json.formatted(fields)))
        .getResourceMetrics(0)
        .getScopeMetrics(0)
        .getMetrics(0)
        .getSum()
        .getDataPoints(0);
  }

  private byte[] transcode(String json) throws Exception {
    try (Body text = pool.newBody();
        Body protobuf = pool.newBody()) {
      text.readFrom(new ByteArrayInputStream(json.getBytes(UTF_8)));
      JsonTranscoder.transcode(text, protobuf);
      return Arrays.copyOf(protobuf.array(), protobuf.size());
    }
  }

  private static Message random(Message.Builder message, Random random, int depth) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      for (int i = depth > 8 ? 0 : random.nextInt(3); i > 0; i--) {
        Object value =
            switch (field.getJavaType()) {
              case MESSAGE -> random(message.newBuilderForField(field), random, depth + 1);
              case INT -> random.nextInt() >> random.nextInt(32);
              case LONG -> random.nextLong() >> random.nextInt(64);
              case DOUBLE ->
                  random.nextInt(9) == 0 ? Double.NEGATIVE_INFINITY : random.nextGaussian();
              case BOOLEAN -> random.nextBoolean();
              case STRING -> List.of("a", "é\"\n😀", "x".repeat(200)).get(random.nextInt(3));
              case BYTE_STRING -> ByteString.copyFromUtf8("8 bytes?");
              case ENUM -> field.getEnumType().getValues().get(1);
              case FLOAT -> random.nextFloat();
            };
        if (field.isRepeated()) {
          message.addRepeatedField(field, value);
        } else {
          message.setField(field, value);
        }
      }
    }
    return message.build();
  }
}
