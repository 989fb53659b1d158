package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.util.List;
import java.util.Map;

/** The {@code statsd} section. An empty text means that its feature is off. */
public record StatsdConfig(
    String prefix,
    String pathTagPrefix,
    Map<String, String> labels,
    Map<Character, String> nameCharacters,
    Map<Character, String> valueCharacters,
    String bareTagValue,
    OriginLabels originLabels,
    boolean signedGauges,
    double timerScale,
    List<StatsdMapping> mappings,
    boolean dropUnmapped,
    boolean mergeDashes,
    int udpSockets) {

  static final Scalar<Double> SCALE = Scalars.number(1e-18, 1e18);

  private static final Scalar<Character> CHARACTER = Scalars.text(StatsdConfig::character);
  private static final Scalar<String> NAME_TEXT = Scalars.TEXT.map(StatsdConfig::nameText);

  /** With each dash a character of its own, and one socket. */
  public StatsdConfig(
      String prefix,
      String pathTagPrefix,
      Map<String, String> labels,
      Map<Character, String> nameCharacters,
      Map<Character, String> valueCharacters,
      String bareTagValue,
      OriginLabels originLabels,
      boolean signedGauges,
      double timerScale,
      List<StatsdMapping> mappings,
      boolean dropUnmapped) {
    this(
        prefix,
        pathTagPrefix,
        labels,
        nameCharacters,
        valueCharacters,
        bareTagValue,
        originLabels,
        signedGauges,
        timerScale,
        mappings,
        dropUnmapped,
        false,
        1);
  }

  /** The labels under which to write what DogStatsD clients say of where they run. */
  public record OriginLabels(String containerId, String containerName, String podUid) {
    static OriginLabels read(Section section) {
      return new OriginLabels(
          label(section, "container_id", "The label for the c: field."),
          label(section, "container_name", "The label for cn- in the e: field."),
          label(section, "pod_uid", "The label for pu- in the e: field, or the entity id."));
    }

    private static String label(Section section, String key, String description) {
      return section.optional(key, LabelNames.REMOVABLE, description).orElse("");
    }
  }

  static StatsdConfig read(Section section) {
    return new StatsdConfig(
        section.get("prefix", Scalars.TEXT, "", "Goes before every name, with a dot."),
        section.get(
            "path_tag_prefix",
            Scalars.TEXT.map(StatsdConfig::withoutDot),
            "",
            "Marks the parts of a name that are tags: with __, a.b.__k=v is a_b{k=\"v\"}."),
        section
            .optional(
                "labels",
                Containers.map(LabelNames.REMOVABLE, Scalars.TEXT),
                "Labels set on every series.")
            .orElse(Map.of()),
        section
            .optional(
                "name_characters",
                Containers.map(CHARACTER, NAME_TEXT),
                "Characters to replace in names.")
            .orElse(Map.of()),
        section
            .optional(
                "value_characters",
                Containers.map(CHARACTER, Scalars.TEXT),
                "Characters to replace in tags' values.")
            .orElse(Map.of()),
        section.get(
            "bare_tag_value",
            Scalars.TEXT,
            "",
            "The value of a tag that has none. Default: no label."),
        section.section(
            "origin_labels", OriginLabels::read, "Labels for the container and origin fields."),
        section.get(
            "signed_gauges",
            Scalars.BOOLEAN,
            "false",
            "Whether +N and -N change a gauge rather than set it."),
        section.get("timer_scale", SCALE, "1", "Multiplies ms values; 0.001 gives seconds."),
        section.list(
            "mappings",
            Containers.section(StatsdMapping::read),
            "From dotted names to labels; the first match applies."),
        section.get(
            "drop_unmapped", Scalars.BOOLEAN, "false", "Whether to drop what no mapping matches."),
        section.get(
            "merge_dashes",
            Scalars.BOOLEAN,
            "false",
            "Whether a--b, as a name or a tag's key, gives a_b rather than a__b."),
        section.get(
            "udp_sockets",
            Scalars.integer(1, 256),
            "1",
            "Sockets that share listen.statsd_udp, each with a thread. Linux only."));
  }

  private static Character character(String text) {
    if (text.length() != 1 || text.charAt(0) > '~') {
      throw new InvalidValueException("is not one ASCII character", "write it as in \".\": \"_\"");
    }
    return text.charAt(0);
  }

  private static String nameText(String text) {
    if (!text.matches("[\\w:]*")) {
      throw new InvalidValueException(
          "cannot be part of a metric's name", "use letters, digits, underscores and colons");
    }
    return text;
  }

  private static String withoutDot(String text) {
    if (text.contains(".")) {
      throw new InvalidValueException(
          "has a dot, which ends a part of a name", "write what follows the dot, as in __");
    }
    return text;
  }
}
