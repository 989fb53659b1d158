package dev.weir.common.rules;

import dev.weir.common.mistake.InvalidValueException;
import java.util.regex.Pattern;

/** What a store accepts as the name of a label. */
public final class Names {
  private static final Pattern LABEL = Pattern.compile("[A-Za-z_]\\w*");

  private Names() {}

  public static boolean isLabel(String name) {
    return LABEL.matcher(name).matches();
  }

  /** Returns the name, or throws with the spelling that the store would see. */
  public static String checkLabel(String name) {
    if (!isLabel(name)) {
      throw new InvalidValueException("is not a label name", labelFix(name));
    }
    return name;
  }

  static String labelFix(String name) {
    String translated = name.replaceAll("\\W", "_");
    if (name.matches(".*[, ].*")) {
      return "name one label at a time, as in [pod, host]";
    }
    return isLabel(translated) && name.matches("[\\w./-]+")
        ? "write it as the store will see it: " + translated
        : "use letters, digits and underscores, and start with no digit";
  }
}
