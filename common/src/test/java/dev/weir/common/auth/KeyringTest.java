package dev.weir.common.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.config.ConfigLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyringTest {
  private static final String TWO =
      "{bearer_token: s3cret, tenants: red},"
          + "{basic_auth: {username: zoë, password: 'pä:ss'}, tenants: blue}";

  @TempDir Path folder;

  @Test
  void findsTheCredentialThatAHeaderProves() throws IOException {
    Keyring keyring = load(TWO);

    assertThat(keyring.find(List.of("bearer  s3cret")).orElseThrow().tenants())
        .containsExactly("red");
    assertThat(keyring.find(List.of(basic("zoë:pä:ss"))).orElseThrow().tenants())
        .containsExactly("blue");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "Bearer",
        "Bearer ",
        "s3cret",
        "Bearer s3cre",
        "Bearer s3crets",
        "Bearer S3CRET",
        "Digest s3cret",
        "Basic s3cret",
        "Basic czNjcmV0",
        "Basic !",
        "Basic Og=="
      })
  void nearMissProvesNothing(String header) throws IOException {
    assertThat(load(TWO).admits(List.of(header))).isFalse();
  }

  @Test
  void needsExactlyOneHeaderUnlessItIsOpen() throws IOException {
    assertThat(load(TWO).admits(List.of())).isFalse();
    assertThat(load(TWO).admits(List.of("Bearer s3cret", "Bearer other"))).isFalse();
    assertThat(Keyring.load(List.of()).admits(List.of())).isTrue();
  }

  @Test
  void everyLineOfAFileIsAcceptedAndTheFirstIsSent() throws IOException {
    Path file = Files.writeString(folder.resolve("tokens"), "\ufeffnew\r\n\r\n old \n");
    Keyring keyring = load("{bearer_token_file: '" + file + "'}");

    assertThat(keyring.admits(List.of("Bearer new"))).isTrue();
    assertThat(keyring.admits(List.of("Bearer old"))).isTrue();
    assertThat(keyring.admits(List.of("Bearer "))).isFalse();
    assertThat(keyring.bearerHeader()).contains("Bearer new");
  }

  @ParameterizedTest
  @CsvSource({"' ', it is empty", "s3crét, must be ASCII"})
  void unusableFileIsNamedAndNotQuoted(String text, String fault) throws IOException {
    Path file = Files.writeString(folder.resolve("tokens"), text);

    assertThatIOException()
        .isThrownBy(() -> load("{bearer_token_file: '" + file + "'}"))
        .withMessageContainingAll(file.toString(), fault)
        .withMessageNotContaining("s3cr");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          auth: {senders: []}                                               | let everyone in
          auth: {senders: [s3cret]}                                         | takes keys
          auth: {senders: [{tenants: a}]}                                   | add one of
          auth: {senders: [{bearer_token: ''}]}                             | is empty
          auth: {senders: [{bearer_token:s3cret}]}                          | space after the colon
          auth: {senders: [{bearer_token: s3cretü}]}                        | ASCII
          auth: {senders: [{bearer_token: s3cret, tenants: []}]}            | name a tenant
          auth: {senders: [{bearer_token: s3cret, tenants: 'a*'}]}          | glob
          auth: {senders: [{bearer_token: s3cret, tenants: [a/b]}]}         | only letters
          auth: {senders: [{bearer_token: s3cret}, {bearer_token: s3cret}]} | same secret
          auth: {admin: [{bearer_token: s3cret, bearer_token_file: f}]}     | keep one
          auth: {admin: [{basic_auth: {username: u}}]}                      | password_file
          auth: {cluster: s3cret}                                           | takes keys
          auth: {cluster: {}}                                               | is missing
          tls: {http: {cert_file: a}}                                       | key_file: is missing
          tls: {cluster: {cert_file: a, key_file: b}}                       | ca_file: is missing
          tenant: {default: ..}                                             | reserved
          """)
  void mistakeIsRefusedWithoutShowingASecret(String yaml, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse(yaml))
        .hasMessageContaining(message)
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void printedConfigurationShowsNoSecret() {
    assertThat(ConfigLoader.parse("auth: {senders: [" + TWO + "]}").toString())
        .contains("zoë")
        .doesNotContain("s3cret", "pä:ss");
  }

  private static Keyring load(String senders) throws IOException {
    return Keyring.load(ConfigLoader.parse("auth: {senders: [" + senders + "]}").auth().senders());
  }

  private static String basic(String pair) {
    return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }
}
