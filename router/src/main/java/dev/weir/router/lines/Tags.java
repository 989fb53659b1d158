package dev.weir.router.lines;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.route.Attributes;
import java.util.Map;

/** A reusable set of one line's tags. Of two with the same key, the later stands. */
public final class Tags {
  private static final byte[] PRESENT = Text.of("true");
  // Far above any limit on labels; it keeps one absurd line from taking quadratic time.
  private static final int MAX_TAGS = 2048;

  private final CharacterMap keyCharacters;
  private final CharacterMap valueCharacters;
  private final byte[] bareValue;
  private final Labels valued = new Labels();
  private final Labels bare = new Labels();
  private final ByteWriter key = new ByteWriter();
  private final ByteWriter value = new ByteWriter();

  /** With no {@code bareValue}, a bare tag makes no label, though rules see it as "true". */
  public Tags(CharacterMap valueCharacters, String bareValue) {
    this(CharacterMap.of(Map.of()), valueCharacters, bareValue);
  }

  public Tags(CharacterMap keyCharacters, CharacterMap valueCharacters, String bareValue) {
    this.keyCharacters = keyCharacters;
    this.valueCharacters = valueCharacters;
    this.bareValue = Text.of(bareValue);
  }

  public void clear() {
    valued.clear();
    bare.clear();
  }

  public boolean isEmpty() {
    return valued.size() + bare.size() == 0;
  }

  /** The tags that have a value, which the caller may change. */
  public Labels valued() {
    return valued;
  }

  /**
   * Adds a list such as {@code k=v,k2=v2}. People repeat the {@code #} that opens a list with
   * commas, as in {@code #a:b,#tier:web}; it is no part of a key.
   */
  public void addAll(byte[] bytes, int from, int to, char separator, char assignment) {
    for (int at = from; at < to; ) {
      int end = Text.find(bytes, at, to, separator);
      while (separator == ',' && at < end && (bytes[at] == '#' || Text.isBlank(bytes[at]))) {
        at++;
      }
      add(bytes, at, end, assignment);
      at = end + 1;
    }
  }

  /**
   * Adds one tag, split at its first {@code assignment} and without the blanks around either side.
   * One with an empty side is skipped.
   */
  public void add(byte[] bytes, int from, int to, char assignment) {
    int start = afterBlanks(bytes, from, to);
    int split = Text.find(bytes, start, to, assignment);
    if (split == start || valued.size() + bare.size() >= MAX_TAGS) {
      return;
    }
    key.clear();
    keyCharacters.append(bytes, start, beforeBlanks(bytes, start, split), key);
    if (split < to) {
      value.clear();
      int valueAt = afterBlanks(bytes, split + 1, to);
      valueCharacters.append(bytes, valueAt, beforeBlanks(bytes, valueAt, to), value);
      valued.put(key.array(), 0, key.size(), value.array(), 0, value.size());
    } else {
      byte[] given = bareValue.length > 0 ? bareValue : PRESENT;
      bare.put(key.array(), 0, key.size(), given, 0, given.length);
    }
  }

  private static int afterBlanks(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && Text.isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  private static int beforeBlanks(byte[] bytes, int from, int to) {
    int end = to;
    while (end > from && Text.isBlank(bytes[end - 1])) {
      end--;
    }
    return end;
  }

  /** The same for the same tags in any order. */
  public long hash() {
    return Hashes.combine(valued.hash(), bare.hash());
  }

  public void addTo(Attributes attributes) {
    for (int i = 0; i < valued.size(); i++) {
      add(valued, i, 0, attributes);
    }
    for (int i = 0; i < bare.size(); i++) {
      if (valued.indexOf(bare.bytes(), bare.nameOffset(i), bare.nameLength(i)) < 0) {
        add(bare, i, bareValue.length > 0 ? 0 : Attributes.HIDDEN, attributes);
      }
    }
  }

  /** Copies each of the pod's labels that no tag gives. */
  public void putUntagged(PodLabels pod, Labels into) {
    Labels labels = pod.labels();
    for (int i = 0; i < labels.size(); i++) {
      if (!gives(valued, labels, i) && !gives(bare, labels, i)) {
        into.put(labels, i);
      }
    }
  }

  /**
   * Whether some tag's key becomes that label's name, as {@code app.name} does {@code app_name}.
   */
  private static boolean gives(Labels tags, Labels labels, int label) {
    for (int tag = 0; tag < tags.size(); tag++) {
      boolean same = tags.nameLength(tag) == labels.nameLength(label);
      for (int i = 0; same && i < tags.nameLength(tag); i++) {
        byte written = tags.bytes()[tags.nameOffset(tag) + i];
        byte wanted = labels.bytes()[labels.nameOffset(label) + i];
        same = wanted == (Character.isLetterOrDigit(written) ? written : '_');
      }
      if (same) {
        return true;
      }
    }
    return false;
  }

  /** Adds one label of a set as an attribute. */
  public static void add(Labels labels, int index, int flags, Attributes attributes) {
    attributes.add(
        labels.bytes(),
        labels.nameOffset(index),
        labels.nameLength(index),
        labels.bytes(),
        labels.valueOffset(index),
        labels.valueLength(index),
        flags);
  }
}
