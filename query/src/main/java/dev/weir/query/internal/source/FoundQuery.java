package dev.weir.query.internal.source;

import java.util.Set;

/**
 * A query and its place.
 *
 * @param text as it was written, with its variables
 * @param line 0 where the source has none
 * @param owner names the alert, or the dashboard and panel
 * @param name of the alert, or of the metric that it records; otherwise empty
 * @param shownLabels those that its legend or its alert's templates print
 */
public record FoundQuery(
    String text,
    Kind kind,
    String file,
    int line,
    String owner,
    String name,
    Set<String> shownLabels,
    Variables variables) {
  /** What uses the query, the most urgent first. */
  public enum Kind {
    ALERT("alert"),
    RECORDING("recording rule"),
    PANEL("panel"),
    VARIABLE("variable"),
    ANNOTATION("annotation"),
    OTHER("other query");

    private final String noun;

    Kind(String noun) {
      this.noun = noun;
    }

    public String noun() {
      return noun;
    }
  }

  /** A query as a store got it: without variables, and shown nowhere that is known. */
  public static FoundQuery plain(String text, String file, int line, String owner) {
    return new FoundQuery(text, Kind.OTHER, file, line, owner, "", Set.of(), Variables.NONE);
  }

  /** Whatever in the text could be a metric's name. */
  public Set<String> words() {
    return Templates.words(text);
  }

  public String source() {
    return file + (line > 0 ? ":" + line : "") + ": " + owner;
  }
}
