package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.SIZED;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.router.protobuf.Span;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import java.util.Arrays;

/** Reads the {@code InstrumentationScope} of a {@code ScopeMetrics}. */
final class ScopeReader {
  private static final int SCOPE = 1 << 3 | SIZED;
  private static final int SCHEMA_URL = 3 << 3 | SIZED;
  private static final int NAME = 1 << 3 | SIZED;
  private static final int VERSION = 2 << 3 | SIZED;
  private static final int ATTRIBUTE = 3 << 3 | SIZED;

  private static final String PREFIX = "otel_scope_";
  private static final byte[] PREFIX_BYTES = PREFIX.getBytes(US_ASCII);
  private static final byte[] NAME_LABEL = (PREFIX + "name").getBytes(US_ASCII);
  private static final byte[] VERSION_LABEL = (PREFIX + "version").getBytes(US_ASCII);
  private static final byte[] SCHEMA_LABEL = (PREFIX + "schema_url").getBytes(US_ASCII);

  private final Wire outer = new Wire("scope metrics");
  private final Wire in = new Wire("scope");
  private final Span name = new Span();
  private final Span version = new Span();
  private final Span schemaUrl = new Span();
  private final ByteWriter label = new ByteWriter();
  private final Attributes onAttribute = this::addAttribute;
  private final AttributeReader attributes;
  private Attributes labels = AttributeReader.DISCARD;
  private long attributesHash;

  ScopeReader(AttributeReader attributes) {
    this.attributes = attributes;
  }

  void share(Wire root) {
    outer.share(root);
    in.share(root);
  }

  /** Gives the {@code otel_scope_*} labels of the message in this range, and returns its hash. */
  long read(int from, int to, Attributes into) {
    labels = into;
    name.clear();
    version.clear();
    schemaUrl.clear();
    attributesHash = 0;
    for (outer.range(from, to); outer.hasMore(); ) {
      int tag = outer.tag();
      switch (tag) {
        case SCOPE -> readScope();
        case SCHEMA_URL -> schemaUrl.read(outer);
        default -> outer.skip(tag);
      }
    }
    long hash = Hashes.combine(attributesHash, add(NAME_LABEL, name));
    return Hashes.combine(
        Hashes.combine(hash, add(VERSION_LABEL, version)), add(SCHEMA_LABEL, schemaUrl));
  }

  private void readScope() {
    for (in.enter(outer); in.hasMore(); ) {
      int tag = in.tag();
      switch (tag) {
        case NAME -> name.read(in);
        case VERSION -> version.read(in);
        case ATTRIBUTE -> attributes.read(in, onAttribute);
        default -> in.skip(tag);
      }
    }
  }

  private long add(byte[] labelName, Span value) {
    labels.add(
        labelName,
        outer.bytes(),
        value.offset,
        value.length,
        Attributes.VERBATIM | Attributes.COMPUTED);
    return value.hash(outer.bytes());
  }

  private void addAttribute(
      byte[] key, int keyAt, int keyLength, byte[] value, int valueAt, int valueLength, int flags) {
    attributesHash +=
        Hashes.combine(
            Hashes.of(key, keyAt, keyLength), Hashes.of(value, valueAt, valueLength) + flags);
    label.clear();
    label.put(PREFIX_BYTES);
    label.put(key, keyAt, keyLength);
    if (!labelIs(NAME_LABEL) && !labelIs(VERSION_LABEL) && !labelIs(SCHEMA_LABEL)) {
      labels.add(label.array(), 0, label.size(), value, valueAt, valueLength, Attributes.COMPUTED);
    }
  }

  private boolean labelIs(byte[] reserved) {
    return Arrays.equals(label.array(), 0, label.size(), reserved, 0, reserved.length);
  }
}
