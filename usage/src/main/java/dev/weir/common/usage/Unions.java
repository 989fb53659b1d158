package dev.weir.common.usage;

import com.dynatrace.hash4j.distinctcount.UltraLogLog;

/**
 * Merges dense sketches through a table. A keeper merges each report into a dozen accounts, and the
 * library's own loop takes several times as long.
 */
final class Unions {
  private static final int VALUES = 1 << Byte.SIZE;

  // For each two values of a register, that of their union.
  private static final byte[] TABLE = table();

  private Unions() {}

  static void add(byte[] registers, byte[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = TABLE[(into[i] & 0xff) << Byte.SIZE | (registers[i] & 0xff)];
    }
  }

  /** Asks the library, by merging two sketches that hold every pair between them. */
  private static byte[] table() {
    byte[] firsts = new byte[VALUES * VALUES];
    byte[] seconds = new byte[VALUES * VALUES];
    for (int pair = 0; pair < firsts.length; pair++) {
      firsts[pair] = (byte) (pair >>> Byte.SIZE);
      seconds[pair] = (byte) pair;
    }
    return UltraLogLog.wrap(firsts).add(UltraLogLog.wrap(seconds)).getState();
  }
}
