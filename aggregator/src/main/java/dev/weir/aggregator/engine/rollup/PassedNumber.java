package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.ShareReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A passed counter or gauge. There are millions, and mostly one number waits or none, so the newest
 * is held in fields and those before it as {@link NumberSteps}.
 *
 * <p>Anything but a number that comes last is done on a {@link PassedQueue}, which is kept for as
 * long as it holds exemplars or a backlog. Which form is in use thus follows from what waits, and
 * so does the memory that is charged, as a replay from a checkpoint needs.
 */
final class PassedNumber extends Passed {
  private static final int MAX_PACKED = 64;
  // Half a dozen fractions, or a dozen whole numbers.
  private static final int USUAL_STEP_BYTES = 48;
  private static final int ARRAY_HEADER_BYTES = 16;

  // Of the newest number, which stay when it has been written. A marker has STALE_BITS.
  private long newestMillis;
  private long valueBits;
  private long series;
  private long startMillis;

  private byte count;
  private char stepBytes;
  private byte[] steps = Bytes.EMPTY;
  // While there is one, the fields above say nothing of what waits.
  private @Nullable PassedQueue unpacked;

  PassedNumber(long writtenMillis) {
    super(writtenMillis);
  }

  @Override
  public Outcome add(int op, ShareReader sample, long timeMillis, long start, boolean mayGrow) {
    long bits = bitsOf(op, sample.value());
    if (unpacked == null && timeMillis > writtenMillis()) {
      if (timeMillis > newestMillis && hasRoom(mayGrow)) {
        noteSpacing(timeMillis);
        append(timeMillis, bits, sample.series(), start);
        return Outcome.QUEUED;
      } else if (count > 0
          && timeMillis == newestMillis
          && bits == valueBits
          && sample.series() == series) {
        return Outcome.REPEATED;
      }
    }
    Outcome outcome = super.add(op, sample, timeMillis, start, mayGrow);
    pack();
    return outcome;
  }

  @Override
  public void addLoneExemplar(long timeMillis, double value, ByteWriter labels) {
    super.addLoneExemplar(timeMillis, value, labels);
    pack();
  }

  @Override
  public boolean lastCameFrom(long inputSeries) {
    return inputSeries == series && inputSeries != Op.NO_SERIES;
  }

  @Override
  public int backlogBytes() {
    return unpacked != null ? unpacked.backlogBytes() : PassedQueue.backlogOfNumbers(count);
  }

  @Override
  public int waitingBytes() {
    return ARRAY_HEADER_BYTES + capacityFor(stepBytes) + (unpacked == null ? 0 : unpacked.heap());
  }

  @Override
  public int mostSeries() {
    return Math.max(series(), ClassicSeries.countFor(0));
  }

  @Override
  public boolean hasUnwritten() {
    return unpacked != null ? !unpacked.isEmpty() : count > 0;
  }

  @Override
  public long reservedMillis() {
    return unpacked != null ? unpacked.newestMillis() : newestMillis;
  }

  @Override
  PassedQueue queue() {
    PassedQueue queue = unpacked;
    if (queue == null) {
      queue = new PassedQueue(newestMillis);
      NumberSteps number = oldest(new NumberSteps());
      for (int left = count; left > 0; left = advance(number, left)) {
        double value = Double.longBitsToDouble(number.valueBits);
        queue.insert(opOf(number), number.timeMillis, number.series, number.startMillis, value, 0);
      }
      count = 0;
      stepBytes = 0;
      unpacked = queue;
    }
    return queue;
  }

  @Override
  void write(Closing window, int at) {
    PassedQueue queue = queue();
    SeriesWriter writer = window.open(queue.startMillis(at));
    writer.sample(queue.timeMillis(at), queue.value(at));
    queue.writeAll(writer);
  }

  @Override
  void writeThrough(Closing window, long endMillis) {
    if (steps != Bytes.EMPTY && steps.length > 2 * capacityFor(stepBytes)) {
      steps = Arrays.copyOf(steps, capacityFor(stepBytes));
    }
    if (unpacked != null) {
      super.writeThrough(window, endMillis);
      pack();
    } else if (count > 0) {
      writePacked(window, endMillis);
    }
  }

  @Override
  void saveQueue(ByteWriter out) {
    if (unpacked != null) {
      unpacked.save(out);
      return;
    }
    PassedQueue.saveHead(out, newestMillis, count);
    NumberSteps number = oldest(new NumberSteps());
    for (int left = count; left > 0; left = advance(number, left)) {
      PassedQueue.saveNumber(out, opOf(number), number);
    }
  }

  /** Inverts the newest time, which tells this form from a queue's. */
  @Override
  void saveStateCompactly(ByteWriter out) {
    if (unpacked != null) {
      saveState(out);
      return;
    }
    out.putLong(writtenMillis());
    out.putLong(~newestMillis);
    out.putByte(count);
    if (count > 0) {
      out.putLong(valueBits);
      out.putLong(series);
      out.putVarint(startMillis);
      out.putSized(steps, 0, stepBytes);
    }
  }

  @Override
  void loadQueue(ByteReader in) {
    long first = in.getLong();
    if (first >= 0) {
      queue().load(first, in);
    } else {
      newestMillis = ~first;
      loadPacked(in);
    }
    pack();
  }

  private void loadPacked(ByteReader in) {
    count = (byte) in.getByte();
    if (count != 0) {
      valueBits = in.getLong();
      series = in.getLong();
      startMillis = in.getVarint();
      steps = in.getSized();
      stepBytes = (char) steps.length;
      // Unpacking finds damage now, which would otherwise stop every closing.
      queue();
      steps = Bytes.EMPTY;
    }
  }

  private boolean hasRoom(boolean mayGrow) {
    return mayGrow ? count < MAX_PACKED : PassedQueue.backlogOfNumbers(count + 1) == 0;
  }

  private void append(long timeMillis, long bits, long newSeries, long start) {
    if (count > 0) {
      long gap = timeMillis - newestMillis;
      int end =
          stepBytes
              + NumberSteps.size(gap, bits ^ valueBits, newSeries ^ series, start ^ startMillis);
      if (end > steps.length) {
        steps = Arrays.copyOf(steps, capacityFor(end));
      }
      NumberSteps.put(
          steps, stepBytes, gap, bits ^ valueBits, newSeries ^ series, start ^ startMillis);
      stepBytes = (char) end;
    }
    count++;
    newestMillis = timeMillis;
    valueBits = bits;
    series = newSeries;
    startMillis = start;
  }

  /** Numbers with one start share an opening of the series, and so its labels in the request. */
  private void writePacked(Closing window, long endMillis) {
    NumberSteps number = oldest(window.steps);
    SeriesWriter writer = null;
    long openedAt = 0;
    int left = count;
    for (; left > 0 && number.timeMillis <= endMillis; left = advance(number, left)) {
      wrote(number.timeMillis);
      if (opOf(number) == Op.STALE) {
        markStale(window, number.timeMillis);
        writer = null;
      } else {
        if (writer == null || number.startMillis != openedAt) {
          openedAt = number.startMillis;
          writer = window.open(openedAt);
        }
        writer.sample(number.timeMillis, Double.longBitsToDouble(number.valueBits));
        becomeVisible();
      }
    }
    count = (byte) left;
    stepBytes = (char) (stepBytes - number.position());
    if (stepBytes > 0) {
      System.arraycopy(steps, number.position(), steps, 0, stepBytes);
    }
  }

  /** Goes back to the packed form, if what waits allows it. */
  private void pack() {
    PassedQueue queue = unpacked;
    if (queue != null && queue.holdsOnlyNumbers(MAX_PACKED)) {
      unpacked = null;
      for (; !queue.isEmpty(); queue.pop()) {
        int at = queue.head();
        long bits = bitsOf(queue.op(at), queue.value(at));
        append(queue.timeMillis(at), bits, queue.series(at), queue.startMillis(at));
      }
      newestMillis = queue.newestMillis();
    }
  }

  private NumberSteps oldest(NumberSteps number) {
    number.timeMillis = newestMillis;
    number.valueBits = valueBits;
    number.series = series;
    number.startMillis = startMillis;
    number.rewind(steps, stepBytes);
    return number;
  }

  /** Leaves the present number behind, and returns how many are then left. */
  private static int advance(NumberSteps number, int left) {
    if (left > 1) {
      number.next();
    }
    return left - 1;
  }

  private static int capacityFor(int bytes) {
    int capacity = USUAL_STEP_BYTES;
    while (capacity < bytes) {
      capacity *= 2;
    }
    return capacity;
  }

  private static long bitsOf(int op, double value) {
    return op == Op.STALE ? SeriesWriter.STALE_BITS : Double.doubleToRawLongBits(value);
  }

  private static int opOf(NumberSteps number) {
    return number.valueBits == SeriesWriter.STALE_BITS ? Op.STALE : Op.NUMBER;
  }
}
