package dev.weir.cli.chart;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kubernetes.client.openapi.JSON;
import java.io.IOException;
import java.util.Locale;

/** Checks a manifest against the Kubernetes client's class for its kind. */
final class Models {
  private Models() {}

  /** Fails on a required field that is missing, and on an unknown field or a wrong type. */
  static void check(JsonNode manifest) throws IOException, ClassNotFoundException {
    String version = manifest.get("apiVersion").asText().replaceFirst(".*/", "");
    Class<?> model =
        Class.forName(
            "io.kubernetes.client.openapi.models."
                + version.toUpperCase(Locale.ROOT)
                + manifest.get("kind").asText());
    Object read = JSON.deserialize(manifest.toString(), model);
    // Reading forgives much, but what it dropped or converted does not come back the same.
    assertKept("", manifest, new ObjectMapper().readTree(JSON.serialize(read)));
  }

  private static void assertKept(String path, JsonNode given, JsonNode kept) {
    if (given.isObject()) {
      assertThat(kept.isObject()).as(path).isTrue();
      given
          .properties()
          .forEach(f -> assertKept(path + "/" + f.getKey(), f.getValue(), kept.path(f.getKey())));
    } else if (given.isArray()) {
      assertThat(kept.isArray()).as(path).isTrue();
      for (int i = 0; i < given.size(); i++) {
        assertKept(path + "/" + i, given.get(i), kept.path(i));
      }
    } else {
      assertThat(kept.toString()).as(path).isEqualTo(given.toString());
    }
  }
}
