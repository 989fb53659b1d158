package dev.weir.cli.page;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.common.Http;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Headless Chromium, driven through chromedriver's WebDriver protocol on loopback. */
final class Browser implements AutoCloseable {
  static final String ENTER = Character.toString(0xe007);
  static final String TAB = Character.toString(0xe004);

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--disable-dev-shm-usage",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync");

  private final Process driver;
  private final Http http = new Http(Loopback.freePort());
  private String session = "/session";

  Browser(Path chromium, Path folder) throws Exception {
    String chromedriver =
        Objects.requireNonNullElse(
            System.getenv("WEIR_TEST_CHROMEDRIVER"),
            chromium.resolveSibling("chromedriver").toString());
    driver =
        new ProcessBuilder(chromedriver, "--port=" + http.port())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("chromedriver.log").toFile())
            .start();
    try {
      eventually(() -> assertThat(http.get("/status").status()).isEqualTo(200));
      session += "/" + post("", capabilities(chromium, folder)).get("sessionId").asText();
    } catch (Exception | AssertionError e) {
      close();
      throw e;
    }
  }

  /** The browser that the environment names, with its profile in the workspace. */
  static Browser in(Workspace workspace) throws Exception {
    Path folder = Files.createDirectories(workspace.path("browser"));
    Browser browser = new Browser(Path.of(System.getenv("WEIR_TEST_CHROMIUM")), folder);
    browser.resize(1280, 900);
    return browser;
  }

  void open(String url) throws IOException {
    post("/url", Map.of("url", url));
  }

  /** Runs the body of a function in the page. */
  JsonNode run(String script, Object... arguments) throws IOException {
    return post("/execute/sync", Map.of("script", script, "args", arguments));
  }

  /** What is shown in the first element that fits; empty if there is none. */
  String text(String selector) throws IOException {
    return run("return document.querySelector(arguments[0])?.innerText ?? ''", selector).asText();
  }

  /** Waits until the first element that fits shows all of these. */
  void awaitText(String selector, String... texts) throws Exception {
    eventually(() -> assertThat(text(selector)).contains(texts));
  }

  void click(String selector) throws IOException {
    post(element(selector) + "/click", Map.of());
  }

  /** Presses keys, wherever the focus is. */
  void press(String keys) throws IOException {
    List<Map<String, String>> actions = new ArrayList<>();
    keys.codePoints()
        .mapToObj(Character::toString)
        .forEach(
            key -> {
              actions.add(Map.of("type", "keyDown", "value", key));
              actions.add(Map.of("type", "keyUp", "value", key));
            });
    post(
        "/actions",
        Map.of("actions", List.of(Map.of("type", "key", "id", "keys", "actions", actions))));
  }

  void resize(int width, int height) throws IOException {
    Map<String, Object> size =
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false);
    post("/goog/cdp/execute", Map.of("cmd", "Emulation.setDeviceMetricsOverride", "params", size));
  }

  /**
   * Script errors, refusals by the content security policy and failed requests, since last asked.
   */
  List<String> errors() throws IOException {
    return post("/se/log", Map.of("type", "browser")).findValuesAsText("message");
  }

  @Override
  public void close() {
    List<ProcessHandle> browser = driver.descendants().toList();
    browser.forEach(ProcessHandle::destroyForcibly);
    driver.destroyForcibly().onExit().join();
  }

  private static Map<String, Object> capabilities(Path chromium, Path folder) {
    List<String> flags = new ArrayList<>(FLAGS);
    flags.add("--user-data-dir=" + folder.resolve("profile"));
    // Chromium will not start as root with its sandbox.
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    Map<String, Object> wanted =
        Map.of(
            // The tests' certificates are their own.
            "acceptInsecureCerts", true,
            "goog:chromeOptions", Map.of("binary", chromium.toString(), "args", flags),
            "goog:loggingPrefs", Map.of("browser", "SEVERE"));
    return Map.of("capabilities", Map.of("alwaysMatch", wanted));
  }

  private String element(String selector) throws IOException {
    return "/element/"
        + post("/element", Map.of("using", "css selector", "value", selector))
            .elements()
            .next()
            .asText();
  }

  private JsonNode post(String path, Object body) throws IOException {
    Http.Answer answer =
        http.post(session + path, "application/json", JSON.writeValueAsString(body));
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
    return JSON.readTree(answer.body()).get("value");
  }
}
