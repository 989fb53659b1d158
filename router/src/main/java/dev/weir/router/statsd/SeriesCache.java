package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.StatsdConfig;
import dev.weir.common.memory.internal.Heap;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.route.Ingest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The series of one batch, by the bytes of a line without its values, so each is read once. */
final class SeriesCache {
  private static final int MAX_SERIES = Heap.scaled(100_000);
  private static final int MAX_KEY_BYTES = Heap.scaled(6 << 20);

  private final Ingest ingest;
  private final GaugeLevels levels = new GaugeLevels();
  private final KeyTable keys = new KeyTable();
  private final List<StatsdSeries> byNumber = new ArrayList<>();
  private final ByteWriter key = new ByteWriter();
  private StatsdConfig config;
  private SeriesReader reader;
  private String fault = "";

  SeriesCache(Ingest ingest, StatsdConfig config) {
    this.ingest = ingest;
    this.config = config;
    this.reader = new SeriesReader(config, ingest, levels);
  }

  void beginBatch(StatsdConfig newest) {
    keys.clear();
    if (!newest.equals(config)) {
      config = newest;
      reader = new SeriesReader(newest, ingest, levels);
      ingest.forgetPoints();
    }
  }

  /** The series with this name and these fields; null if they are bad, as {@link #fault} tells. */
  @Nullable StatsdSeries find(
      PodLabels pod, byte[] line, int nameFrom, int nameTo, int fieldsFrom, int fieldsTo) {
    key.clear();
    key.put(line, nameFrom, nameTo - nameFrom);
    key.put(line, fieldsFrom, fieldsTo - fieldsFrom);
    key.putLong(pod.version());
    int number = keys.find(key.array(), key.size());
    return number == KeyTable.ABSENT ? add(pod) : byNumber.get(number);
  }

  boolean isFull() {
    return keys.size() >= MAX_SERIES || keys.bytes() >= MAX_KEY_BYTES;
  }

  String fault() {
    return fault;
  }

  private @Nullable StatsdSeries add(PodLabels pod) {
    if (byNumber.size() == keys.size()) {
      byNumber.add(new StatsdSeries());
    }
    StatsdSeries series = byNumber.get(keys.size());
    String found = reader.read(key.array(), key.size() - Long.BYTES, pod, series);
    if (found != null) {
      fault = found;
      return null;
    }
    keys.add(key.array(), key.size());
    return series;
  }
}
