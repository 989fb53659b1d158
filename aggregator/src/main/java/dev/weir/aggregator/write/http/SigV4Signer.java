package dev.weir.aggregator.write.http;

import dev.weir.common.config.Secret;
import dev.weir.common.config.SigV4Config;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.ProfileCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sts.StsClient;
import software.amazon.awssdk.services.sts.StsClientBuilder;
import software.amazon.awssdk.services.sts.auth.StsAssumeRoleCredentialsProvider;

/** Signs requests as Amazon's services want them. The SDK renews credentials that expire. */
final class SigV4Signer implements Authorizer {
  private final SigV4Config config;
  private final Duration timeout;
  private final AwsV4HttpSigner signer = AwsV4HttpSigner.create();
  private @Nullable AwsCredentialsProvider provider;

  SigV4Signer(SigV4Config config, Duration timeout) {
    this.config = config;
    this.timeout = timeout;
  }

  @Override
  public Map<String, String> headersFor(URI url, byte[] body) throws IOException {
    AwsCredentials credentials;
    try {
      credentials = provider().resolveCredentials();
    } catch (SdkException e) {
      throw new IOException("No AWS credentials (check the sigv4 section): " + e.getMessage());
    }
    SignedRequest signed =
        signer.sign(
            request ->
                request
                    .identity(credentials)
                    .request(SdkHttpRequest.builder().uri(url).method(SdkHttpMethod.POST).build())
                    .payload(ContentStreamProvider.fromByteArrayUnsafe(body))
                    .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, config.service())
                    .putProperty(AwsV4HttpSigner.REGION_NAME, config.region()));
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    signed.request().forEachHeader((name, values) -> headers.put(name, String.join(",", values)));
    // The HTTP client sets it, to the same value.
    headers.remove("Host");
    return headers;
  }

  /** Made at first use, so that a start or a reload never waits for AWS. */
  private synchronized AwsCredentialsProvider provider() {
    if (provider == null) {
      provider = config.roleArn().map(this::assuming).orElseGet(this::own);
    }
    return provider;
  }

  private AwsCredentialsProvider own() {
    if (config.accessKey().isPresent()) {
      String secret = config.secretKey().map(Secret::reveal).orElseThrow();
      return StaticCredentialsProvider.create(
          AwsBasicCredentials.create(config.accessKey().get().strip(), secret.strip()));
    }
    return config.profile().isPresent()
        ? ProfileCredentialsProvider.create(config.profile().get())
        : DefaultCredentialsProvider.builder().build();
  }

  private AwsCredentialsProvider assuming(String role) {
    StsClientBuilder sts =
        StsClient.builder()
            .region(Region.of(config.region()))
            .credentialsProvider(own())
            .httpClientBuilder(
                UrlConnectionHttpClient.builder()
                    .connectionTimeout(timeout)
                    .socketTimeout(timeout));
    config.stsUrl().ifPresent(sts::endpointOverride);
    return StsAssumeRoleCredentialsProvider.builder()
        .stsClient(sts.build())
        .refreshRequest(
            request ->
                request
                    .roleArn(role)
                    .roleSessionName("weir")
                    .externalId(config.externalId().orElse(null)))
        .build();
  }
}
