package dev.weir.cli.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.weir.common.auth.Keyring;
import io.micronaut.core.annotation.Nullable;
import io.micronaut.core.annotation.Order;
import io.micronaut.core.order.Ordered;
import io.micronaut.http.HttpHeaders;
import io.micronaut.http.HttpRequest;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MutableHttpResponse;
import io.micronaut.http.annotation.RequestFilter;
import io.micronaut.http.annotation.ServerFilter;
import io.micronaut.http.server.annotation.PreMatching;
import io.micronaut.http.server.netty.NettyHttpRequest;
import io.netty.handler.ssl.SslHandler;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLPeerUnverifiedException;

/** Stands before routing, so that no route can be added without being covered. */
@ServerFilter(ServerFilter.MATCH_ALL_PATTERN)
@Order(Ordered.HIGHEST_PRECEDENCE)
final class AccessFilter {
  private static final Set<String> PROBES = Set.of("/-/healthy", "/-/ready");
  private static final String BASIC = "Basic ";

  private final AdminAccess access;

  AccessFilter(AdminAccess access) {
    this.access = access;
  }

  /** Returns the refusal, or null to let the request through. */
  @RequestFilter
  @PreMatching
  @Nullable
  HttpResponse<String> check(HttpRequest<?> request) {
    if (PROBES.contains(request.getPath())) {
      return null;
    }
    if (access.needsCertificate() && !hasCertificate(request)) {
      return refuse(HttpStatus.FORBIDDEN, "Show a client certificate.");
    }
    List<String> headers = request.getHeaders().getAll(HttpHeaders.AUTHORIZATION);
    Keyring keyring = access.keyring();
    if (keyring.admits(headers) || keyring.admits(passwordsAsTokens(headers))) {
      return null;
    }
    MutableHttpResponse<String> refusal =
        refuse(HttpStatus.UNAUTHORIZED, "Give one of the credentials in auth.admin.");
    Keyring.CHALLENGES.forEach(value -> refusal.header(HttpHeaders.WWW_AUTHENTICATE, value));
    return refusal;
  }

  /** A browser can only ask for a user and a password, so a token may stand in for the latter. */
  private static List<String> passwordsAsTokens(List<String> headers) {
    if (headers.size() != 1 || !headers.get(0).startsWith(BASIC)) {
      return List.of();
    }
    try {
      byte[] decoded = Base64.getDecoder().decode(headers.get(0).substring(BASIC.length()));
      String pair = new String(decoded, ISO_8859_1);
      return List.of("Bearer " + pair.substring(pair.indexOf(':') + 1));
    } catch (IllegalArgumentException notBase64) {
      return List.of();
    }
  }

  /** One that the authorities did not sign has already failed the handshake. */
  private static boolean hasCertificate(HttpRequest<?> request) {
    SslHandler tls =
        request instanceof NettyHttpRequest<?> netty
            ? netty.getChannelHandlerContext().pipeline().get(SslHandler.class)
            : null;
    try {
      return tls != null && tls.engine().getSession().getPeerCertificates().length > 0;
    } catch (SSLPeerUnverifiedException none) {
      return false;
    }
  }

  private static MutableHttpResponse<String> refuse(HttpStatus status, String line) {
    return HttpResponse.<String>status(status)
        .contentType("text/plain; charset=utf-8")
        .body(line + "\n");
  }
}
