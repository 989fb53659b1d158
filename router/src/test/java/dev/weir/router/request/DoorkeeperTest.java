package dev.weir.router.request;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoorkeeperTest {
  private static final String SENDERS =
      """
      auth:
        senders:
          - {bearer_token: one, tenants: red}
          - {bearer_token: two, tenants: [red, blue]}
          - {bearer_token: any}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          # tenant section ; token ; X-Scope-OrgID ; outcome
          {}               ;       ; red           ; UNAUTHENTICATED
          {}               ; wrong ; a/b           ; UNAUTHENTICATED
          {}               ; one   ;               ; red
          {}               ; one   ; ''            ; red
          {}               ; one   ; red           ; red
          {}               ; one   ; blue          ; FORBIDDEN
          {label: team}    ; one   ;               ; red
          {default: green} ; one   ;               ; red
          {}               ; two   ; blue          ; blue
          {}               ; two   ; red|blue      ; INVALID_TENANT
          {}               ; two   ;               ; FORBIDDEN
          {default: green} ; two   ;               ; FORBIDDEN
          {default: blue}  ; two   ;               ; blue
          {label: team}    ; two   ;               ; red|blue
          {}               ; any   ; green         ; green
          {}               ; any   ;               ; ''
          """)
  void givesARequestItsTenant(String section, String token, String header, String expected)
      throws IOException {
    var doorkeeper = new Doorkeeper(ConfigLoader.parse(SENDERS + "tenant: " + section));
    List<String> tenants = header == null ? List.of() : List.of(header);
    List<String> credentials = token == null ? List.of() : List.of("Bearer " + token);

    String outcome;
    try {
      outcome = doorkeeper.of(name -> name.equals(Tenants.HEADER) ? tenants : credentials);
    } catch (Refusal refusal) {
      outcome = refusal.kind().name();
    }

    assertThat(outcome).isEqualTo(expected);
  }
}
