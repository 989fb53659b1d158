package dev.weir.aggregator.write.http;

import com.google.common.primitives.Ints;
import com.nimbusds.oauth2.sdk.ClientCredentialsGrant;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.auth.ClientAuthentication;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.ClientSecretPost;
import com.nimbusds.oauth2.sdk.auth.Secret;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.token.AccessToken;
import dev.weir.common.config.OAuth2Config;
import dev.weir.common.time.Clock;
import dev.weir.common.tls.Certificates;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Gets a bearer token with client credentials, and keeps it for most of its life. */
final class OAuth2Tokens implements Authorizer {
  private static final String AUTHORIZATION = "Authorization";
  // Requests that waited for a failed attempt share its outcome, and do not each make their own.
  private static final long FAILURE_HOLDS_MILLIS = 1_000;

  private final OAuth2Config config;
  private final int timeoutMillis;
  private final Clock clock;
  private final Certificates certificates;
  private boolean secretInBody;
  private String header = "";
  private String failure = "";
  private long askedMillis;
  private long holdsMillis;

  /** Fails if a file that the configuration names cannot be used. */
  OAuth2Tokens(OAuth2Config config, Duration timeout, Clock clock) throws IOException {
    this.config = config;
    this.timeoutMillis = Ints.saturatedCast(timeout.toMillis());
    this.clock = clock;
    this.certificates = Certificates.load(config.tls());
    config.currentSecret();
  }

  @Override
  public synchronized Map<String, String> headersFor(URI url, byte[] body) throws IOException {
    if (Math.abs(clock.millis() - askedMillis) >= holdsMillis) {
      renew();
    }
    if (!failure.isEmpty()) {
      throw new IOException(failure);
    }
    return Map.of(AUTHORIZATION, header);
  }

  @Override
  public synchronized void refused(Map<String, String> headers) {
    if (header.equals(headers.get(AUTHORIZATION))) {
      holdsMillis = Math.min(holdsMillis, FAILURE_HOLDS_MILLIS);
    }
  }

  private void renew() {
    try {
      AccessToken token = fetch();
      header = "Bearer " + token.getValue();
      failure = "";
      // One that names no lifetime is used until the store refuses it.
      holdsMillis =
          token.getLifetime() > 0
              ? TimeUnit.SECONDS.toMillis(token.getLifetime()) / 10 * 9
              : Long.MAX_VALUE;
    } catch (IOException e) {
      failure = "No OAuth2 token from " + config.tokenUrl().getAuthority() + ": " + e.getMessage();
      holdsMillis = FAILURE_HOLDS_MILLIS;
    }
    askedMillis = clock.millis();
  }

  /** Issuers take the secret in a header or in the body, and only trying tells which. */
  private AccessToken fetch() throws IOException {
    HTTPResponse answer = ask(secretInBody);
    if (answer.getStatusCode() == 400 || answer.getStatusCode() == 401) {
      HTTPResponse otherWay = ask(!secretInBody);
      if (otherWay.indicatesSuccess()) {
        secretInBody = !secretInBody;
        answer = otherWay;
      }
    }
    // The issuer's own words are left out, as they may quote the secret or a token.
    try {
      TokenResponse response = TokenResponse.parse(answer);
      if (!response.indicatesSuccess()) {
        String code = response.toErrorResponse().getErrorObject().getCode();
        throw new IOException(
            "HTTP "
                + answer.getStatusCode()
                + (code != null && code.matches("[a-z_]{1,40}") ? " " + code : "")
                + " (check the oauth2 section)");
      }
      AccessToken token = response.toSuccessResponse().getTokens().getAccessToken();
      if (!token.getValue().matches("[!-~]+")) {
        throw new IOException("its token cannot stand in a header");
      }
      return token;
    } catch (ParseException e) {
      throw new IOException("its answer is not JSON with an access_token and a token_type");
    }
  }

  private HTTPResponse ask(boolean inBody) throws IOException {
    ClientID id = new ClientID(config.clientId());
    Secret secret = new Secret(config.currentSecret());
    ClientAuthentication client =
        inBody ? new ClientSecretPost(id, secret) : new ClientSecretBasic(id, secret);
    TokenRequest.Builder token =
        new TokenRequest.Builder(config.tokenUrl(), client, new ClientCredentialsGrant());
    if (!config.scopes().isEmpty()) {
      token.scope(new Scope(config.scopes().toArray(String[]::new)));
    }
    config.endpointParams().forEach((name, value) -> token.customParameter(name, value.reveal()));
    HTTPRequest request = token.build().toHTTPRequest();
    request.setAccept("application/json");
    request.setConnectTimeout(timeoutMillis);
    request.setReadTimeout(timeoutMillis);
    request.setFollowRedirects(false);
    request.setSSLSocketFactory(certificates.newContext().getSocketFactory());
    return request.send();
  }
}
