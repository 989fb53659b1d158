package dev.weir.router.request;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TenantsTest {
  @ParameterizedTest
  @ValueSource(strings = {"", "red", "Team-7_a.b", "!*'()", "..."})
  void acceptsWhatMimirDoes(String tenant) throws Refusal {
    assertThat(Tenants.named(List.of(tenant))).isEqualTo(tenant);
  }

  @ParameterizedTest
  @ValueSource(strings = {".", "..", "__mimir_cluster", "../up", "a|b", "a b", "a:b", "é", "a\nb"})
  void refusesWhatMimirDoes(String tenant) {
    assertThatThrownBy(() -> Tenants.named(List.of(tenant)))
        .hasMessageStartingWith("X-Scope-OrgID");
  }

  @Test
  void theLimitIs150Bytes() throws Refusal {
    assertThat(Tenants.named(List.of("a".repeat(150)))).hasSize(150);
    assertThatThrownBy(() -> Tenants.named(List.of("a".repeat(151)))).hasMessageContaining("150");
  }

  @Test
  void repeatedHeadersMustAgree() throws Refusal {
    assertThat(Tenants.named(List.of("a", "a"))).isEqualTo("a");
    assertThatThrownBy(() -> Tenants.named(List.of("a", "b")))
        .hasMessageContaining("more than once");
  }
}
