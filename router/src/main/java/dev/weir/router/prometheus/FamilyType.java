package dev.weir.router.prometheus;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import java.util.Arrays;
import java.util.Locale;

/** What metadata says of a metric family. Both versions of remote write number them so. */
public enum FamilyType {
  UNKNOWN,
  COUNTER,
  GAUGE,
  HISTOGRAM,
  GAUGE_HISTOGRAM,
  SUMMARY,
  INFO,
  STATE_SET;

  private static final FamilyType[] BY_NUMBER = values();
  static final byte[] TOTAL = "_total".getBytes(US_ASCII);
  private static final byte[] BUCKET = "_bucket".getBytes(US_ASCII);
  private static final byte[] COUNT = "_count".getBytes(US_ASCII);
  private static final byte[] SUM = "_sum".getBytes(US_ASCII);
  private static final byte[] INFO_SUFFIX = "_info".getBytes(US_ASCII);
  private static final byte[][] SUFFIXES = {TOTAL, BUCKET, COUNT, SUM, INFO_SUFFIX};
  private static final byte[][] WORDS =
      Arrays.stream(BY_NUMBER)
          .map(type -> type.name().replace("_", "").toLowerCase(Locale.ROOT).getBytes(US_ASCII))
          .toArray(byte[][]::new);

  /** A type that a later protocol adds is unknown. */
  public static FamilyType numbered(long number) {
    return number >= 0 && number < BY_NUMBER.length ? BY_NUMBER[(int) number] : UNKNOWN;
  }

  /** Reads the value of a {@code __type__} label. */
  static FamilyType named(byte[] bytes, int offset, int length) {
    for (int number = 0; number < WORDS.length; number++) {
      if (Arrays.equals(WORDS[number], 0, WORDS[number].length, bytes, offset, offset + length)) {
        return BY_NUMBER[number];
      }
    }
    return UNKNOWN;
  }

  /** The length of a series' name without the suffix that its family may have added; or 0. */
  public static int stemLength(ByteWriter name) {
    for (byte[] suffix : SUFFIXES) {
      if (endsWith(name, suffix)) {
        return name.size() - suffix.length;
      }
    }
    return 0;
  }

  /** Whether a family of this type has series whose names end as this one does. */
  public boolean addsSuffixOf(ByteWriter name) {
    return switch (this) {
      case COUNTER -> endsWith(name, TOTAL);
      case HISTOGRAM, GAUGE_HISTOGRAM -> isPart(name);
      case SUMMARY -> endsWith(name, COUNT) || endsWith(name, SUM);
      case INFO -> endsWith(name, INFO_SUFFIX);
      case UNKNOWN, GAUGE, STATE_SET -> false;
    };
  }

  /** The type of the plain numbers that such a family has under this name. */
  SampleType typeOf(ByteWriter name) {
    boolean counts =
        switch (this) {
          case COUNTER -> true;
          case UNKNOWN -> endsWith(name, TOTAL) || isPart(name);
          case HISTOGRAM, SUMMARY -> isPart(name);
          case GAUGE, GAUGE_HISTOGRAM, INFO, STATE_SET -> false;
        };
    return counts ? SampleType.CUMULATIVE_COUNTER : SampleType.GAUGE;
  }

  private static boolean isPart(ByteWriter name) {
    return endsWith(name, BUCKET) || endsWith(name, COUNT) || endsWith(name, SUM);
  }

  private static boolean endsWith(ByteWriter name, byte[] suffix) {
    int from = name.size() - suffix.length;
    return from >= 0 && Arrays.equals(name.array(), from, name.size(), suffix, 0, suffix.length);
  }
}
