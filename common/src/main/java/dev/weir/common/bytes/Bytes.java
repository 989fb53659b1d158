package dev.weir.common.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Little-endian fields at given offsets. */
public final class Bytes {
  public static final byte[] EMPTY = new byte[0];

  private static final VarHandle CHAR = view(char[].class);
  private static final VarHandle INT = view(int[].class);
  private static final VarHandle LONG = view(long[].class);

  private Bytes() {}

  public static int getU16(byte[] bytes, int at) {
    return (char) CHAR.get(bytes, at);
  }

  public static int getInt(byte[] bytes, int at) {
    return (int) INT.get(bytes, at);
  }

  public static long getLong(byte[] bytes, int at) {
    return (long) LONG.get(bytes, at);
  }

  public static double getDouble(byte[] bytes, int at) {
    return Double.longBitsToDouble(getLong(bytes, at));
  }

  public static void setU16(byte[] bytes, int at, int value) {
    CHAR.set(bytes, at, (char) value);
  }

  public static void setInt(byte[] bytes, int at, int value) {
    INT.set(bytes, at, value);
  }

  public static void setLong(byte[] bytes, int at, long value) {
    LONG.set(bytes, at, value);
  }

  public static void setDouble(byte[] bytes, int at, double value) {
    setLong(bytes, at, Double.doubleToRawLongBits(value));
  }

  /** Whether two stretches of this length are equal. Short ones beat {@code Arrays.equals}. */
  public static boolean equal(byte[] one, int oneAt, byte[] other, int otherAt, int length) {
    long differences = 0;
    if (length < Long.BYTES) {
      for (int i = 0; i < length; i++) {
        differences |= one[oneAt + i] ^ other[otherAt + i];
      }
      return differences == 0;
    }
    int last = length - Long.BYTES;
    for (int i = 0; i < last && differences == 0; i += Long.BYTES) {
      differences = getLong(one, oneAt + i) ^ getLong(other, otherAt + i);
    }
    return differences == 0 && getLong(one, oneAt + last) == getLong(other, otherAt + last);
  }

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
  }
}
