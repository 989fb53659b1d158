package dev.weir.common.config;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScrapeConfigTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          static_configs: [{targets: ["http://a/metrics"]}]     | put the rest in scheme and metrics_path
          static_configs: [{targets: ["a:70000"]}]              | port up to 65535
          scrape_interval: 5s, scrape_timeout: 6s               | is longer than scrape_interval
          metrics_path: metrics                                 | start it with /
          bearer_token: s3cret                                  | any pod could take
          tenant: bank                                          | any pod could take
          tls_config: {cert_file: c, key_file: k}               | any pod could take
          bearer_token: s3cret, basic_auth: {username: u}       | keep one of the two
          authorization: {type: Token}                          | give one of the two
          proxy_url: "http://u:s3cret@proxy"                    | with no password
          """)
  void refusesAMistakeInAJob(String keys, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse("scrape: {jobs: [{job_name: j, " + keys + "}]}"))
        .hasMessageContaining(message)
        .hasMessageNotContaining("s3cret");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          scrape: {defaults: {bearer_token: t}}                 | is not a known key
          scrape: {jobs: [{job_name: j}, {job_name: j}]}        | job_name
          scrape: {sharing: {selector: a=b}}                    | does nothing without namespace
          pods: {labels: {pod: name}}                           | a second value
          pods: {namespaces: [a/../b]}                          | is not a Kubernetes name
          """)
  void refusesAMistake(String file, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse(file)).hasMessageContaining(message);
  }
}
