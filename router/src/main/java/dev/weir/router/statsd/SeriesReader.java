package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.StatsdConfig;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.lines.CharacterMap;
import dev.weir.router.lines.Decimals;
import dev.weir.router.lines.Tags;
import dev.weir.router.lines.Text;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a line without its values, {@code name|type|field...}, and names the series to the ingest.
 */
final class SeriesReader {
  private static final long NANOS_PER_SECOND = 1_000_000_000;
  private static final long MAX_SECONDS = Long.MAX_VALUE / NANOS_PER_SECOND;
  private static final int CONFIGURED = Attributes.VERBATIM | Attributes.COMPUTED;

  private static final int MAX_REMEMBERED = 16_384;
  private static final int MAX_REMEMBERED_BYTES = 2 << 20;

  /** What a line's tags and fields come to. Many metrics have the same, so they are read once. */
  private static final class Fields extends Cached {
    double weight;
    long timeNanos;
    long originHash;
    long tagsHash;
  }

  private final ByteCache<Fields> remembered =
      new ByteCache<>(MAX_REMEMBERED, MAX_REMEMBERED_BYTES, Fields::new);
  private final StatsdConfig config;
  private final Ingest ingest;
  private final GaugeLevels levels;
  private final StatsdNames names;
  private final Labels staticLabels = new Labels();
  private final TaggedName taggedName;
  private final Mappings mappings;

  private final ByteWriter name = new ByteWriter();
  private final Tags tags;
  private final Origin origin;
  private final Labels mappedLabels = new Labels();
  private final Labels addedLabels = new Labels();
  private final Metric metric = new Metric();

  // Of the line being read: where its fields begin, and whether they are in tags and origin yet.
  private int fieldsFrom;
  private boolean fieldsRead;
  private PodLabels pod = PodLabels.NONE;

  SeriesReader(StatsdConfig config, Ingest ingest, GaugeLevels levels) {
    this.config = config;
    this.ingest = ingest;
    this.levels = levels;
    names = new StatsdNames(config);
    config.labels().forEach(staticLabels::put);
    taggedName = new TaggedName(config.pathTagPrefix());
    mappings = new Mappings(config);
    tags =
        new Tags(
            CharacterMap.of(Map.of()).mergingDashes(config.mergeDashes()),
            CharacterMap.of(config.valueCharacters()),
            config.bareTagValue());
    origin = new Origin(config.originLabels());
  }

  /**
   * Fills {@code series} in. Returns what is wrong with the line, if anything. In {@code key}, the
   * pod's version follows the line's {@code length} bytes.
   */
  @Nullable String read(byte[] key, int length, PodLabels sender, StatsdSeries series) {
    pod = sender;
    int nameEnd = Text.find(key, 0, length, '|');
    int typeEnd = Text.find(key, nameEnd + 1, length, '|');
    LineType type = LineType.parse(key, nameEnd + 1, typeEnd);
    if (type == null) {
      return "the type is not one of c, g, ms, h, d and s";
    }
    series.type = type;
    tags.clear();
    origin.clear();
    if (!taggedName.split(key, 0, nameEnd, name, tags)) {
      return "the name has [ without ]";
    }
    if (!CharacterMap.isPrintable(name.array(), 0, name.size())) {
      return "the name is empty, or is not text";
    }
    fieldsFrom = typeEnd + 1;
    fieldsRead = false;
    int tagsFrom = tags.isEmpty() ? nameEnd : 0;
    if (remembered.isFull()) {
      remembered.clear();
    }
    Fields fields = remembered.find(0, key, tagsFrom, length - tagsFrom);
    if (fields == null) {
      String fault = readFields(key, length, series);
      if (fault != null) {
        return fault;
      }
      fields = remember(series);
    }
    resolve(key, tagsFrom, length, fields, series);
    return null;
  }

  private Fields remember(StatsdSeries series) {
    Fields fields = remembered.add();
    fields.weight = series.weight;
    fields.timeNanos = series.timeNanos;
    fields.originHash = origin.hash();
    fields.tagsHash = series.type == LineType.GAUGE ? tags.hash() : 0;
    return fields;
  }

  private @Nullable String readFields(byte[] key, int to, StatsdSeries series) {
    series.weight = 1;
    series.timeNanos = 0;
    for (int at = fieldsFrom; at < to; ) {
      int end = Text.find(key, at, to, '|');
      byte first = key[at];
      if (first == '#') {
        tags.addAll(key, at + 1, end, ',', ':');
      } else if (first == '@' && series.type != LineType.GAUGE && series.type != LineType.SET) {
        series.weight = 1 / Decimals.parse(key, at + 1, end);
        if (!Double.isFinite(series.weight) || series.weight <= 0) {
          return "the sample rate is not a number above 0";
        }
      } else if (first == 'T' && end - at > 1 && !Character.isLetter(key[at + 1])) {
        double seconds = Decimals.parse(key, at + 1, end);
        if (Double.isNaN(seconds) || seconds < 1 || seconds > (double) MAX_SECONDS) {
          return "the timestamp is not a time in Unix seconds";
        }
        series.timeNanos = ((long) seconds) * NANOS_PER_SECOND;
      } else if ((first == 'c' || first == 'e') && end - at > 1 && key[at + 1] == ':') {
        origin.addField((char) first, key, at + 2, end);
      }
      at = end + 1;
    }
    origin.takeFrom(tags.valued());
    fieldsRead = true;
    return null;
  }

  private void resolve(byte[] key, int tagsFrom, int length, Fields fields, StatsdSeries series) {
    series.weight = fields.weight;
    series.timeNanos = fields.timeNanos;
    Mappings.Result mapping = mappings.of(name, series.type);
    series.dropped = mapping.dropped();
    if (series.dropped) {
      return;
    }
    series.scale = mapping.scale() * (series.type == LineType.TIMER ? config.timerScale() : 1);
    describeMetric(series.type, mapping, fields.originHash);
    boolean signed = config.signedGauges() && series.type == LineType.GAUGE;
    series.level = signed ? levels.of(Hashes.combine(metric.origin, fields.tagsHash)) : null;
    ingest.metric(metric);
    // A mapping's labels follow from the name, which is then part of what makes the point.
    int pointFrom = mapping.labels().length == 0 ? tagsFrom : 0;
    if (!ingest.knownPoint(key, pointFrom, length + Long.BYTES - pointFrom)) {
      if (!fieldsRead) {
        readFields(key, length, series);
      }
      describePoint(mapping, ingest.pointAttributes());
      ingest.point();
    }
    series.kept = ingest.keep();
  }

  private void describeMetric(LineType type, Mappings.Result mapping, long originHash) {
    metric.reset(type.sampleType, Source.STATSD);
    names.append(name, mapping, metric.name);
    metric.help.put(mapping.help());
    metric.origin =
        Hashes.combine(Hashes.of(name.array(), 0, name.size()), originHash + pod.identity());
  }

  private void describePoint(Mappings.Result mapping, Attributes attributes) {
    tags.addTo(attributes);
    addedLabels.clear();
    tags.putUntagged(pod, addedLabels);
    addedLabels.putAll(origin.labels());
    mappedLabels.clear();
    mappedLabels.putEncoded(mapping.labels(), 0, mapping.labels().length);
    for (int i = 0; i < mappedLabels.size(); i++) {
      if (!mapping.honorLabels() || !isTagged(i)) {
        addedLabels.put(mappedLabels, i);
      }
    }
    addedLabels.putAll(staticLabels);
    for (int i = 0; i < addedLabels.size(); i++) {
      Tags.add(addedLabels, i, CONFIGURED, attributes);
    }
  }

  private boolean isTagged(int mappedLabel) {
    int at = mappedLabels.nameOffset(mappedLabel);
    return tags.valued().indexOf(mappedLabels.bytes(), at, mappedLabels.nameLength(mappedLabel))
        >= 0;
  }
}
