package dev.weir.common.relabel;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.weir.common.rules.Names;
import java.nio.ByteBuffer;
import java.util.function.IntUnaryOperator;

/** What a step makes of one text: whether it takes it, and the label that it then writes. */
record StepResult(boolean matched, String name, String value) {
  private static final StepResult UNMATCHED = new StepResult(false, "", "");
  private static final StepResult MATCHED = new StepResult(true, "", "");

  static StepResult of(RelabelStep step, String text) {
    return switch (step.action()) {
      case HASHMOD -> label(step.targetLabel(), hashMod(text, step.modulus()));
      case LOWERCASE -> label(step.targetLabel(), mapCodePoints(text, Character::toLowerCase));
      case UPPERCASE -> label(step.targetLabel(), mapCodePoints(text, Character::toUpperCase));
      case REPLACE ->
          step.regex()
              .match(text)
              .map(
                  groups ->
                      label(groups.expand(step.targetLabel()), groups.expand(step.replacement())))
              .orElse(UNMATCHED);
      case LABELMAP ->
          step.regex()
              .match(text)
              .map(groups -> label(groups.expand(step.replacement()), ""))
              .orElse(UNMATCHED);
      default -> step.regex().match(text).isPresent() ? MATCHED : UNMATCHED;
    };
  }

  /** A name that no store would take is not written, so it cannot cost the series. */
  private static StepResult label(String name, String value) {
    return Names.isLabel(name) ? new StepResult(true, name, value) : UNMATCHED;
  }

  /** One code point at a time, as Go does it: String.toUpperCase would turn a sharp s into SS. */
  private static String mapCodePoints(String text, IntUnaryOperator mapping) {
    int[] mapped = text.codePoints().map(mapping).toArray();
    return new String(mapped, 0, mapped.length);
  }

  @SuppressWarnings("deprecation") // Prometheus shards by MD5, and the shards must be the same.
  private static String hashMod(String text, long modulus) {
    byte[] digest = Hashing.md5().hashString(text, UTF_8).asBytes();
    return Long.toString(
        Long.remainderUnsigned(ByteBuffer.wrap(digest).getLong(Long.BYTES), modulus));
  }
}
