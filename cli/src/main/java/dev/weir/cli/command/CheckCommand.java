package dev.weir.cli.command;

import dev.weir.common.config.Config;
import dev.weir.common.rules.Rule;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "check", description = "Lists every mistake in a configuration file.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class CheckCommand implements Runnable {
  @Mixin private ConfigOption config;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    Config loaded = config.load();
    Rewriter.check(loaded.query(), config.source().name());
    List<Rule> rules = loaded.rules();
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "%s is valid: %d %s.%n",
        config.source().name(), rules.size(), rules.size() == 1 ? "rule" : "rules");
    for (Rule rule : rules) {
      if (rule.untilMillis() <= Clock.SYSTEM.millis()) {
        out.printf("The rule \"%s\" ended at %s.%n", rule.name(), rule.until().orElseThrow());
      }
    }
  }
}
