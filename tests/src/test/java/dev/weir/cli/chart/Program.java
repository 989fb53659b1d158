package dev.weir.cli.chart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** How one run of a program in the project's root ended. */
public record Program(int status, String output, String errors) {
  static final Path ROOT = Path.of(System.getProperty("weir.root"));

  public static Program run(List<String> command) {
    var builder = new ProcessBuilder(command).directory(ROOT.toFile());
    builder.environment().put("HELM", System.getenv().getOrDefault("WEIR_TEST_HELM", "helm"));
    // Helm must not find a cluster of whoever runs the tests.
    builder.environment().put("KUBECONFIG", ROOT.resolve("no-such-kubeconfig").toString());
    builder.environment().keySet().removeIf(name -> name.matches("(KUBERNETES_|HELM_KUBE).*"));
    try {
      Path errors = Files.createTempFile("weir-errors", ".txt");
      try {
        Process process = builder.redirectError(errors.toFile()).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Program(process.onExit().join().exitValue(), output, Files.readString(errors));
      } finally {
        Files.delete(errors);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The output of a run that has to have succeeded. */
  public String success() {
    assertThat(status).as("%s%s", output, errors).isZero();
    return output;
  }
}
