package dev.weir.router.route.internal.labels;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.route.plan.LabelSyntax;
import dev.weir.router.route.plan.Role;
import dev.weir.router.route.plan.Vocabulary;
import java.util.Arrays;

/** The attribute keys met lately. There are few, however many series there are. */
public final class LabelNameCache {
  private static final int MAX_NAMES = 4096;
  private static final int MAX_KEY_BYTES = 256 << 10;
  private static final int KEEP_NAME_BYTES = 256;
  // Longer than any limit allows, and short enough to encode once translated.
  private static final int LONGEST_KEY_BYTES = 32 << 10;

  private final ByteCache<LabelName> names =
      new ByteCache<>(MAX_NAMES, MAX_KEY_BYTES, LabelName::new);
  private final Vocabulary vocabulary;
  private final LabelValidator validator;

  public LabelNameCache(Vocabulary vocabulary, LabelValidator validator) {
    this.vocabulary = vocabulary;
    this.validator = validator;
  }

  public LabelName of(byte[] key, int offset, int length, boolean verbatim) {
    LabelName name = names.find(verbatim ? 1 : 0, key, offset, length);
    return name != null ? name : learn(key, offset, length, verbatim);
  }

  public LabelName get(int id) {
    return names.get(id);
  }

  /** The order of two names' keys as they were sent. */
  int keyOrder(LabelName a, LabelName b) {
    int inA = names.keyOffset(a);
    int inB = names.keyOffset(b);
    return Arrays.compareUnsigned(
        names.keys(), inA, inA + names.keyLength(a), names.keys(), inB, inB + names.keyLength(b));
  }

  public boolean isFull() {
    return names.isFull();
  }

  public void clear() {
    names.clear();
  }

  private LabelName learn(byte[] key, int offset, int length, boolean verbatim) {
    LabelName name = names.add();
    name.encoded.clear(KEEP_NAME_BYTES);
    name.encoded.putU16(0);
    if (verbatim) {
      name.encoded.put(key, offset, Math.min(length, LONGEST_KEY_BYTES));
    } else {
      LabelSyntax.translate(key, offset, Math.min(length, LONGEST_KEY_BYTES), name.encoded);
    }
    if (!verbatim && name.length() == 0) {
      // Kept as it was sent, so that the refusal can show it.
      name.encoded.put(key, offset, Math.min(length, LONGEST_KEY_BYTES));
    }
    Bytes.setU16(name.bytes(), 0, name.length());
    name.keyHash = Hashes.of(key, offset, length);
    name.hash = Hashes.of(name.bytes(), name.offset(), name.length());
    name.sortPrefix = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      name.sortPrefix =
          name.sortPrefix << 8 | (i < name.length() ? name.bytes()[name.offset() + i] & 0xff : 0);
    }
    name.faults = validator.ofName(name.bytes(), name.offset(), name.length());
    String text = new String(name.bytes(), name.offset(), name.length(), US_ASCII);
    Role role = vocabulary.roleOf(text);
    name.roleBits = role.bits();
    name.controlled = role.controlled();
    name.promoted = role.promoted();
    name.matters = role.matters();
    name.setting = role.promoted() ? null : SenderSetting.keyOf(text);
    name.reserved = text.equals(Labels.NAME);
    name.replica = vocabulary.namesReplica(text);
    return name;
  }
}
