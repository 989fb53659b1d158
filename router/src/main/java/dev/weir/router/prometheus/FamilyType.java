package dev.weir.router.prometheus;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import java.util.Arrays;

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
  private static final byte[] TOTAL = "_total".getBytes(US_ASCII);
  private static final byte[] BUCKET = "_bucket".getBytes(US_ASCII);
  private static final byte[] COUNT = "_count".getBytes(US_ASCII);
  private static final byte[] SUM = "_sum".getBytes(US_ASCII);

  /** A type that a later protocol adds is unknown. */
  public static FamilyType numbered(long number) {
    return number >= 0 && number < BY_NUMBER.length ? BY_NUMBER[(int) number] : UNKNOWN;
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
