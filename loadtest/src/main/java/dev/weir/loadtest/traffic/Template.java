package dev.weir.loadtest.traffic;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Strings;
import com.google.common.primitives.Longs;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One pod's encoded report, with fixed-width blanks for its name and its times. Filling them in
 * costs a small part of encoding afresh. In every protocol, reports laid end to end are a request.
 */
final class Template {
  // What an encoder writes where a blank belongs. No run of equal bucket counts may look like one.
  private static final String POD_DIGITS = "PodDigits";
  private static final String SERVICE_DIGITS = "SvcNum";
  static final String POD_NAME = "shop-7d9f8c-" + POD_DIGITS;
  static final String SERVICE_NAME = "service-" + SERVICE_DIGITS;
  static final long BORN_NANOS = 0x7b0a_b1a2_b3a4_b5a6L;
  static final long FIRST_USED_NANOS = 0x7a0a_a1a2_a3a4_a5a6L;
  static final long PREVIOUS_NANOS = 0x7c0a_c1a2_c3a4_c5a6L;
  static final long NOW_NANOS = 0x7d0a_d1a2_d3a4_d5a6L;
  static final long NOW_MILLIS = 0x3a5_5aa5_5aa5L;

  /** Any time from 1971 to 2109 takes this many bytes as a varint of milliseconds. */
  private static final int MILLIS_VARINT_BYTES = 6;

  /**
   * An SDK starts each series when it is first used. Here that is within 16 ms of the pod's birth.
   */
  private static final long FIRST_USE_MASK = (1 << 24) - 1;

  private enum Blank {
    POD,
    SERVICE,
    BORN,
    PREVIOUS,
    NOW,
    NOW_IN_MILLIS
  }

  private final byte[] bytes;
  private final Map<Blank, int[]> offsets = new EnumMap<>(Blank.class);
  private final int[] firstUses;

  Template(byte[] bytes) {
    this.bytes = bytes;
    String text = new String(bytes, ISO_8859_1);
    for (Blank blank : Blank.values()) {
      offsets.put(blank, placesOf(marker(blank), text));
    }
    firstUses = placesOf(fixed64(FIRST_USED_NANOS), text);
  }

  int length() {
    return bytes.length;
  }

  void fill(Pod pod, byte[] request, int offset) {
    System.arraycopy(bytes, 0, request, offset, bytes.length);
    offsets.forEach(
        (blank, places) -> {
          byte[] value = value(blank, pod);
          for (int place : places) {
            System.arraycopy(value, 0, request, offset + place, value.length);
          }
        });
    for (int series = 0; series < firstUses.length; series++) {
      long earlier = Hashes.combine(pod.id(), series) & FIRST_USE_MASK;
      Bytes.setLong(request, offset + firstUses[series], pod.bornNanos() - earlier);
    }
  }

  private static int[] placesOf(byte[] blank, String text) {
    String marker = new String(blank, ISO_8859_1);
    return IntStream.iterate(
            text.indexOf(marker), at -> at >= 0, at -> text.indexOf(marker, at + 1))
        .toArray();
  }

  private static byte[] marker(Blank blank) {
    return switch (blank) {
      case POD -> POD_DIGITS.getBytes(ISO_8859_1);
      case SERVICE -> SERVICE_DIGITS.getBytes(ISO_8859_1);
      case BORN -> fixed64(BORN_NANOS);
      case PREVIOUS -> fixed64(PREVIOUS_NANOS);
      case NOW -> fixed64(NOW_NANOS);
      case NOW_IN_MILLIS -> varint(NOW_MILLIS);
    };
  }

  private static byte[] value(Blank blank, Pod pod) {
    return switch (blank) {
      case POD -> digits(pod.id(), POD_DIGITS.length());
      case SERVICE -> digits(pod.service(), SERVICE_DIGITS.length());
      case BORN -> fixed64(pod.bornNanos());
      case PREVIOUS -> fixed64(pod.previousNanos());
      case NOW -> fixed64(pod.nowNanos());
      case NOW_IN_MILLIS -> varint(pod.nowNanos() / 1_000_000);
    };
  }

  private static byte[] digits(long number, int width) {
    return Strings.padStart(Long.toString(number, 36), width, '0').getBytes(ISO_8859_1);
  }

  private static byte[] fixed64(long value) {
    return Longs.toByteArray(Long.reverseBytes(value));
  }

  private static byte[] varint(long millis) {
    byte[] encoded = new byte[MILLIS_VARINT_BYTES];
    for (int i = 0; i < encoded.length; i++) {
      int more = i < encoded.length - 1 ? 0x80 : 0;
      encoded[i] = (byte) (((millis >>> (7 * i)) & 0x7f) | more);
    }
    return encoded;
  }
}
