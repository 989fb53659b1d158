package dev.weir.loadtest.process;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** How to start Weir: the words that come before its arguments, and extra environment. */
public record Launcher(List<String> command, Map<String, String> environment) {
  /** The script that started this process, which names itself in a system property. */
  public static Launcher current() {
    String script = System.getProperty("weir.launcher");
    if (script == null) {
      throw new RunFailure("start this through bin/weir, or name that file in -Dweir.launcher");
    }
    return new Launcher(List.of(script), Map.of());
  }

  public Launcher withJavaOptions(String options) {
    return new Launcher(command, Map.of("WEIR_JAVA_OPTS", options));
  }

  List<String> with(List<String> arguments) {
    var words = new ArrayList<>(command);
    words.addAll(arguments);
    return words;
  }
}
