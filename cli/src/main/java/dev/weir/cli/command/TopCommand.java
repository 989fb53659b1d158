package dev.weir.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.cli.top.Terminal;
import dev.weir.cli.top.TopText;
import dev.weir.cli.usage.report.Json;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "top",
    description = "Shows the cluster's costliest metrics, and rules that would trim them.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class TopCommand implements Callable<Integer> {
  @Mixin private AdminOptions admin;

  @Option(names = "--json", description = "Print what /api/v1/usage serves.")
  private boolean json;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "How many metrics. Default: 20.")
  private String limit = "20";

  @Option(
      names = "--sort",
      paramLabel = "BY",
      description = "output (the default), input or samples.")
  private String sort = "output";

  @Option(names = "--tenant", paramLabel = "TENANT", description = "Only this tenant's metrics.")
  private @Nullable String tenant;

  @Option(
      names = "--search",
      paramLabel = "TEXT",
      description = "Only metrics whose names contain this.")
  private String search = "";

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    try {
      Report report = fetch();
      PrintWriter out = spec.commandLine().getOut();
      if (json) {
        out.println(new String(Json.write(report), UTF_8));
      } else {
        TopText.lines(report).forEach(out::println);
      }
      return ExitCode.OK;
    } catch (IOException e) {
      spec.commandLine().getErr().println("weir: " + Terminal.safe(String.valueOf(e.getMessage())));
      return ExitCode.SOFTWARE;
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(
          spec.commandLine(), String.valueOf(mistake.getMessage()), mistake);
    }
  }

  private Report fetch() throws IOException {
    Query query = Query.parse(tenant, search, sort, limit);
    Map<String, String> parameters =
        new HashMap<>(Map.of("search", search, "sort", sort, "limit", limit));
    if (query.tenant() != null) {
      parameters.put("tenant", query.tenant());
    }
    return admin.usage(parameters);
  }
}
