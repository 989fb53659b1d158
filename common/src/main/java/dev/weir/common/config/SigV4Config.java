package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@code sigv4} section of a store. With neither keys nor a profile, the AWS SDK finds the
 * credentials of the pod or machine.
 */
public record SigV4Config(
    String region,
    String service,
    Optional<String> accessKey,
    Optional<Secret> secretKey,
    Optional<String> profile,
    Optional<String> roleArn,
    Optional<String> externalId,
    Optional<URI> stsUrl) {
  private static final Scalar<String> WORD = Scalars.text(SigV4Config::checkWord);

  static @Nullable SigV4Config read(Section section) {
    String region = section.required("region", WORD, "The store's region, such as eu-west-1.");
    SigV4Config config =
        new SigV4Config(
            region == null ? "" : region,
            section.get("service_name", WORD, "aps", "The service to sign for."),
            section.optional(
                "access_key",
                Scalars.NON_EMPTY_TEXT,
                "Default: the pod's or machine's own credentials."),
            section.optional("secret_key", Secret.TYPE, "Goes with access_key."),
            section.optional("profile", Scalars.NON_EMPTY_TEXT, "Or a profile in AWS's files."),
            section.optional("role_arn", Scalars.NON_EMPTY_TEXT, "A role to assume with those."),
            section.optional("external_id", Scalars.NON_EMPTY_TEXT, "If the role asks for one."),
            section.optional(
                "sts_url", HttpValues.URL, "Where to assume it. Default: the region's STS."));
    KubernetesConfig.requireFor(section, "secret_key", List.of("access_key"));
    KubernetesConfig.requireFor(section, "access_key", List.of("secret_key"));
    KubernetesConfig.requireFor(section, "role_arn", List.of("external_id", "sts_url"));
    if (section.has("profile") && section.has("access_key")) {
      section.report("profile", "is given beside access_key", "keep one of the two");
    }
    return region == null ? null : config;
  }

  private static String checkWord(String word) {
    if (!word.matches("[a-z0-9-]{1,63}")) {
      throw new InvalidValueException(
          "is not a name of AWS's", "use small letters, digits and dashes");
    }
    return word;
  }
}
