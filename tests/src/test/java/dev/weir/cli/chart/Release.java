package dev.weir.cli.chart;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** The objects that Helm renders from the chart. */
record Release(List<JsonNode> objects) {
  static final String STORE = "--set=remoteWrite.url=http://store.example/push";

  /** The release {@code weir} in the namespace {@code metrics}; options are split at spaces. */
  static Release render(String options) {
    return parse(helm("template weir helm --namespace=metrics " + options).success());
  }

  static Release parse(String yaml) {
    var strict = new LoaderOptions();
    strict.setAllowDuplicateKeys(false);
    List<JsonNode> objects = new ArrayList<>();
    new Yaml(strict).loadAll(yaml).forEach(o -> objects.add(new ObjectMapper().valueToTree(o)));
    objects.removeIf(object -> !object.has("kind"));
    return new Release(objects);
  }

  static Program helm(String arguments) {
    List<String> command = new ArrayList<>(List.of(System.getenv("WEIR_TEST_HELM")));
    command.addAll(List.of(arguments.strip().split(" +")));
    return Program.run(command);
  }

  List<JsonNode> all(String kind) {
    return objects.stream().filter(object -> object.get("kind").asText().equals(kind)).toList();
  }

  /** The cluster token differs from one render to the next. */
  List<JsonNode> withoutSecrets() {
    return objects.stream().filter(object -> !all("Secret").contains(object)).toList();
  }

  JsonNode get(String kind, String name) {
    return all(kind).stream()
        .filter(object -> object.at("/metadata/name").asText().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no " + kind + " " + name));
  }

  JsonNode routerPod() {
    return all("Deployment").get(0).at("/spec/template");
  }

  JsonNode aggregatorPod() {
    return all("StatefulSet").get(0).at("/spec/template");
  }

  List<JsonNode> pods() {
    return List.of(routerPod(), aggregatorPod());
  }

  String configFile() {
    return get("ConfigMap", "weir").at("/data/weir.yaml").asText();
  }
}
