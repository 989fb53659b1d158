package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.mistake.InvalidValueException;
import java.util.Arrays;
import java.util.regex.Pattern;

/** An output's name, in which <code>{{ .MetricName }}</code> stands for the input's. */
public final class NameTemplate {
  public static final String PLACEHOLDER = "{{ .MetricName }}";

  /** Leaves the name as it is. */
  public static final NameTemplate KEEP = new NameTemplate(new String[] {"", ""});

  private static final Pattern WRITTEN_PLACEHOLDER =
      Pattern.compile("\\{\\{\\s*\\.MetricName\\s*}}");

  // The input's name goes between each two of these.
  private final String[] parts;
  private final byte[][] encodedParts;

  private NameTemplate(String[] parts) {
    this.parts = parts;
    this.encodedParts =
        Arrays.stream(parts).map(part -> part.getBytes(UTF_8)).toArray(byte[][]::new);
  }

  /** Parses a template, or throws {@link InvalidValueException}. */
  public static NameTemplate parse(String text) {
    NameTemplate template = new NameTemplate(WRITTEN_PLACEHOLDER.split(text, -1));
    String example = template.render("x");
    if (example.contains("{") || example.contains("}")) {
      throw new InvalidValueException(
          "has an unknown placeholder", "the only one is " + PLACEHOLDER);
    }
    if (!example.matches("[A-Za-z_:][\\w:]*")) {
      throw new InvalidValueException(
          "does not give a metric name",
          "use letters, digits, underscores and colons, and start with no digit");
    }
    return template;
  }

  static NameTemplate constant(String name) {
    return new NameTemplate(new String[] {name});
  }

  public NameTemplate withSuffix(String suffix) {
    String[] longer = parts.clone();
    longer[longer.length - 1] += suffix;
    return new NameTemplate(longer);
  }

  /** Whether every input gets the same name. */
  public boolean isConstant() {
    return parts.length == 1;
  }

  public String render(String metricName) {
    return String.join(metricName, parts);
  }

  /** Appends the output's name to {@code out}, without allocating. */
  public void render(byte[] metricName, int offset, int length, ByteWriter out) {
    out.put(encodedParts[0]);
    for (int i = 1; i < encodedParts.length; i++) {
      out.put(metricName, offset, length);
      out.put(encodedParts[i]);
    }
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof NameTemplate template && Arrays.equals(parts, template.parts);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(parts);
  }

  @Override
  public String toString() {
    return render(PLACEHOLDER);
  }
}
