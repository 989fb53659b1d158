package dev.weir.router.otlpjson;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.weir.router.request.Refusal;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Base64;
import java.util.HexFormat;

/** Writes the parser's current value as a field of a given type, without its tag. */
final class JsonScalars {
  // Nineteen digits hold any time in nanoseconds, and cannot overflow an unsigned long.
  private static final int MAX_PLAIN_DIGITS = 19;
  private static final int MAX_NUMBER_CHARS = 100;

  private final JsonParser json;
  private final WireWriter out;

  JsonScalars(JsonParser json, WireWriter out) {
    this.json = json;
    this.out = out;
  }

  void write(FieldDescriptor field) throws IOException, Refusal {
    switch (field.getType()) {
      case STRING -> string();
      case BYTES -> out.sized(bytes(field));
      case BOOL -> out.varint(bool() ? 1 : 0);
      case ENUM -> out.varint(enumNumber(field));
      case DOUBLE -> out.fixed64(Double.doubleToRawLongBits(real()));
      case FIXED64 -> out.fixed64(integer(Long.SIZE, false));
      case SFIXED64 -> out.fixed64(integer(Long.SIZE, true));
      case FIXED32 -> out.fixed32((int) integer(Integer.SIZE, false));
      case INT64 -> out.varint(integer(Long.SIZE, true));
      case UINT64 -> out.varint(integer(Long.SIZE, false));
      case INT32 -> out.varint(integer(Integer.SIZE, true));
      case UINT32 -> out.varint(integer(Integer.SIZE, false));
      case SINT32 -> out.varint(CodedOutputStream.encodeZigZag64(integer(Integer.SIZE, true)));
      default -> throw new IllegalStateException("OTLP has no scalar of type " + field.getType());
    }
  }

  private void string() throws IOException, Refusal {
    require(json.hasToken(JsonToken.VALUE_STRING), "a string");
    if (!out.sizedAscii(json.getTextCharacters(), json.getTextOffset(), json.getTextLength())) {
      out.sized(json.getText().getBytes(UTF_8));
    }
  }

  private byte[] bytes(FieldDescriptor field) throws IOException {
    boolean hex = field.getName().equals("trace_id") || field.getName().equals("span_id");
    String wanted = hex ? "hexadecimal digits" : "base64";
    require(json.hasToken(JsonToken.VALUE_STRING), wanted);
    String text = json.getText();
    try {
      // An id in base64, as plain protobuf JSON has it, always ends in padding.
      return hex && !text.endsWith("=")
          ? HexFormat.of().parseHex(text)
          : Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/'));
    } catch (IllegalArgumentException e) {
      throw expected(wanted);
    }
  }

  private boolean bool() throws IOException {
    require(json.currentToken().isBoolean(), "true or false");
    return json.getBooleanValue();
  }

  private long enumNumber(FieldDescriptor field) throws IOException {
    EnumValueDescriptor named =
        json.hasToken(JsonToken.VALUE_STRING)
            ? field.getEnumType().findValueByName(json.getText())
            : null;
    return named != null ? named.getNumber() : integer(Integer.SIZE, true);
  }

  /** As a string it may also be NaN, Infinity or -Infinity. */
  private double real() throws IOException {
    require(isNumberOrString(), "a number");
    try {
      return JavaDoubleParser.parseDouble(
          json.getTextCharacters(), json.getTextOffset(), json.getTextLength());
    } catch (NumberFormatException e) {
      throw expected("a number");
    }
  }

  private long integer(int bits, boolean signed) throws IOException {
    require(isNumberOrString(), "an integer");
    long plain = plainDigits(json.getTextCharacters(), json.getTextOffset(), json.getTextLength());
    int valueBits = signed ? bits - 1 : bits;
    if (plain >= 0 && Long.SIZE - Long.numberOfLeadingZeros(plain) <= valueBits) {
      return plain;
    }
    BigInteger value = anyInteger();
    if (value.bitLength() > valueBits || (!signed && value.signum() < 0)) {
      throw expected((signed ? "a signed " : "an unsigned ") + bits + "-bit integer");
    }
    return value.longValue();
  }

  /** Negative unless the text is nothing but digits, and fits. */
  private static long plainDigits(char[] text, int offset, int length) {
    if (length == 0 || length > MAX_PLAIN_DIGITS) {
      return -1;
    }
    long value = 0;
    for (int i = offset; i < offset + length; i++) {
      if (text[i] < '0' || text[i] > '9') {
        return -1;
      }
      value = value * 10 + (text[i] - '0');
    }
    return value;
  }

  /** Takes signs, exponents and a fraction of zero too. */
  private BigInteger anyInteger() throws IOException {
    require(json.getTextLength() <= MAX_NUMBER_CHARS, "an integer");
    try {
      BigDecimal value = new BigDecimal(json.getText());
      // 1e999999999 would take minutes to spell out.
      require(Math.abs((long) value.scale()) <= MAX_NUMBER_CHARS, "an integer");
      return value.toBigIntegerExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw expected("an integer");
    }
  }

  private boolean isNumberOrString() {
    return json.currentToken().isNumeric() || json.hasToken(JsonToken.VALUE_STRING);
  }

  void require(boolean holds, String wanted) throws JsonParseException {
    if (!holds) {
      throw expected(wanted);
    }
  }

  private JsonParseException expected(String wanted) {
    return new JsonParseException(json, "expected " + wanted, json.currentTokenLocation());
  }
}
