package dev.weir.client.generate;

import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Writes the enum of an enum tag. */
final class EnumWriter {
  private EnumWriter() {}

  static String write(String packageName, String name, Spec.Tag tag) {
    var out = new JavaSource(packageName);
    String description = JavaSource.prose(tag.description());
    String summary = "The values of the tag " + JavaSource.prose(tag.name()) + ".";
    out.javadoc(description.isEmpty() ? summary : description).open("public enum " + name);
    List<String> values = tag.values();
    Map<String, String> constants = JavaNames.constants(values);
    for (int i = 0; i < values.size(); i++) {
      String end = i == values.size() - 1 ? ";" : ",";
      String constant = JavaSource.escaped(Objects.requireNonNull(constants.get(values.get(i))));
      out.line(constant + "(" + JavaSource.literal(values.get(i)) + ")" + end);
    }
    out.blank().line("private final String value;");
    out.blank().open(name + "(String value)").line("this.value = value;").close();
    out.blank().javadoc("Returns the value as it is exported.").line("@Override");
    out.open("public String toString()").line("return value;").close();
    return out.close().toString();
  }
}
