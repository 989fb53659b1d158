package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.SIZED;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.lines.Tags;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import java.util.Arrays;

/** Reads the {@code Resource} of a {@code ResourceMetrics}, wherever and however often it comes. */
final class ResourceReader {
  private static final int RESOURCE = 1 << 3 | SIZED;
  private static final int ATTRIBUTE = 1 << 3 | SIZED;
  private static final int ENTITY = 3 << 3 | SIZED;

  private static final byte[] SERVICE_NAME = "service.name".getBytes(US_ASCII);
  private static final byte[] SERVICE_NAMESPACE = "service.namespace".getBytes(US_ASCII);
  private static final byte[] SERVICE_INSTANCE = "service.instance.id".getBytes(US_ASCII);
  private static final byte[] JOB = "job".getBytes(US_ASCII);
  private static final byte[] INSTANCE = "instance".getBytes(US_ASCII);
  private static final byte[] INFO_NAME = "target_info".getBytes(US_ASCII);
  private static final byte[] INFO_HELP =
      "The attributes of an OpenTelemetry resource.".getBytes(US_ASCII);

  private final Wire outer = new Wire("resource metrics");
  private final Wire in = new Wire("resource");
  private final Wire entity = new Wire("entity reference");
  private final ByteWriter service = new ByteWriter();
  private final ByteWriter job = new ByteWriter();
  private final ByteWriter instance = new ByteWriter();
  private final Labels podLabels = new Labels();
  private final Metric info = new Metric();
  private final Attributes asSender = this::addToSender;
  private final Attributes asInfo = this::addToInfo;
  private final AttributeReader attributes;
  private Attributes target = AttributeReader.DISCARD;
  private int from;
  private int to;
  private boolean hasOthers;

  ResourceReader(AttributeReader attributes) {
    this.attributes = attributes;
  }

  void share(Wire root) {
    outer.share(root);
    in.share(root);
    entity.share(root);
  }

  /** Turns to the resource of the {@code ResourceMetrics} in this range. */
  void select(int start, int end) {
    from = start;
    to = start;
    for (outer.range(start, end); outer.hasMore(); ) {
      int at = outer.position();
      int tag = outer.tag();
      outer.skip(tag);
      if (tag == RESOURCE) {
        from = from == to ? at : from;
        to = outer.position();
      }
    }
  }

  /** How many bytes each {@link #describe} reads. */
  int length() {
    return to - from;
  }

  /**
   * Gives every attribute, hidden, then {@code job} and {@code instance}, and those of the pod's
   * labels that are none of these.
   */
  void describe(Attributes sender, PodLabels pod) {
    podLabels.copyFrom(pod.labels());
    service.clear();
    job.clear();
    instance.clear();
    hasOthers = false;
    target = sender;
    read(asSender);
    if (service.size() == 0) {
      job.clear();
    } else if (job.size() > 0) {
      job.putByte('/');
    }
    job.put(service.array(), 0, service.size());
    sender.add(JOB, job.array(), 0, job.size(), Attributes.VERBATIM | Attributes.COMPUTED);
    sender.add(
        INSTANCE, instance.array(), 0, instance.size(), Attributes.VERBATIM | Attributes.COMPUTED);
    for (int i = 0; i < podLabels.size(); i++) {
      Tags.add(podLabels, i, Attributes.VERBATIM, sender);
    }
    sender.distinguish(pod.identity());
  }

  /** Writes {@code target_info}, unless it would say nothing or could be joined to nothing. */
  void writeInfo(Ingest ingest, long timeNanos) {
    if (!hasOthers || job.size() + instance.size() == 0) {
      return;
    }
    info.reset(SampleType.GAUGE, Source.OTLP);
    info.name.put(INFO_NAME);
    info.help.put(INFO_HELP);
    ingest.metric(info);
    target = ingest.pointAttributes();
    read(asInfo);
    ingest.point();
    ingest.times(0, timeNanos);
    ingest.number(1);
  }

  private void read(Attributes into) {
    for (outer.range(from, to); outer.hasMore(); ) {
      int tag = outer.tag();
      if (tag == RESOURCE) {
        readResource(into);
      } else {
        outer.skip(tag);
      }
    }
  }

  private void readResource(Attributes into) {
    for (in.enter(outer); in.hasMore(); ) {
      int tag = in.tag();
      if (tag == ATTRIBUTE) {
        attributes.read(in, into);
      } else if (tag == ENTITY) {
        for (entity.enter(in); entity.hasMore(); ) {
          entity.skip(entity.tag());
        }
      } else {
        in.skip(tag);
      }
    }
  }

  private void addToSender(
      byte[] key, int keyAt, int keyLength, byte[] value, int valueAt, int valueLength, int flags) {
    target.add(key, keyAt, keyLength, value, valueAt, valueLength, flags | Attributes.HIDDEN);
    int podLabel = podLabels.indexOf(key, keyAt, keyLength);
    if (podLabel >= 0) {
      podLabels.remove(podLabel);
    }
    if (is(SERVICE_NAME, key, keyAt, keyLength)) {
      set(service, value, valueAt, valueLength);
    } else if (is(SERVICE_NAMESPACE, key, keyAt, keyLength)) {
      set(job, value, valueAt, valueLength);
    } else if (is(SERVICE_INSTANCE, key, keyAt, keyLength)) {
      set(instance, value, valueAt, valueLength);
    } else {
      hasOthers = true;
    }
  }

  private void addToInfo(
      byte[] key, int keyAt, int keyLength, byte[] value, int valueAt, int valueLength, int flags) {
    if (!is(SERVICE_NAME, key, keyAt, keyLength)
        && !is(SERVICE_NAMESPACE, key, keyAt, keyLength)
        && !is(SERVICE_INSTANCE, key, keyAt, keyLength)) {
      target.add(key, keyAt, keyLength, value, valueAt, valueLength, flags);
    }
  }

  private static boolean is(byte[] name, byte[] key, int offset, int length) {
    return Arrays.equals(name, 0, name.length, key, offset, offset + length);
  }

  private static void set(ByteWriter text, byte[] value, int offset, int length) {
    text.clear();
    text.put(value, offset, length);
  }
}
