package dev.weir.common.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PastedScrapeConfigTest {
  @Test
  void jobsLoadUnderPrometheussNameBesideWeirsOwn() {
    Config config =
        ConfigLoader.parse(
            """
            scrape: {jobs: [{job_name: own}]}
            scrape_configs:
              - job_name: pasted
                enable_http2: true
                scrape_native_histograms: true
                fallback_scrape_protocol: PrometheusText0.0.4
                bearer_token: t
                dns_sd_configs: [{names: [_metrics._tcp.db.test]}]
            """);

    assertThat(config.scrape().jobs()).map(ScrapeJob::name).containsExactly("own", "pasted");
    assertThat(config.scrape().jobs().get(1).appliesIn("any"))
        .as("a pod may not take its token")
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          kubernetes_sd_configs: [{role: pod}], tenant: a | set scrape.pods.enabled
          consul_sd_configs: []                           | NAME.service.consul
          ec2_sd_configs: [{region: eu-west-1}]           | a file for file_sd_configs
          label_limit: 30                                 | limits.max_labels
          scrape_protocols: [PrometheusProto]             | no format that Weir reads
          scrape_protocols: [Text]                        | scrape_protocols[0]
          file_sd_configs: [{files: ["*/a.json"]}]        | after the last /
          dns_sd_configs: [{names: [a], type: A}]         | port: is missing
          dns_sd_configs: [{names: ["a:80"]}]             | without a scheme or a port
          """)
  void whatAJobCannotHaveGetsOneMessageWithTheWayOut(String keys, String message) {
    ConfigException refusal =
        catchThrowableOfType(
            ConfigException.class,
            () -> ConfigLoader.parse("scrape_configs: [{job_name: j, " + keys + "}]"));

    assertThat(refusal.problems()).hasSize(1);
    assertThat(refusal).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          global: {scrape_interval: 1m}                                          | under scrape.defaults
          rule_files: [a.yml]                                                    | where the store is
          {scrape: {jobs: [{job_name: j}]}, scrape_configs: [{job_name: j}]}     | and so has scrape.jobs
          """)
  void soDoesTheRestOfTheFile(String text, String message) {
    assertThat(catchThrowableOfType(ConfigException.class, () -> ConfigLoader.parse(text)))
        .hasMessageContaining(message);
  }
}
