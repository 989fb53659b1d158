package dev.weir.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.cli.top.AdminClient;
import dev.weir.cli.top.Terminal;
import dev.weir.cli.usage.report.Json;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.tls.TlsConfig;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.QueryFinder;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to reach an admin listener. Secrets come from files, since arguments are seen by all. */
final class AdminOptions {
  private static final String USUAL_URL = "http://127.0.0.1:8480";

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "Any router's or aggregator's admin listener, such as " + USUAL_URL + ".")
  private @Nullable String givenUrl;

  @Option(
      names = "--bearer-token-file",
      paramLabel = "FILE",
      description = "Holds a token of auth.admin.")
  private @Nullable Path tokenFile;

  @Option(names = "--user", paramLabel = "NAME", description = "A user of auth.admin.")
  private @Nullable String user;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "Holds that user's password.")
  private @Nullable Path passwordFile;

  @Option(
      names = "--ca-file",
      paramLabel = "FILE",
      description = "PEM certificates that sign the listener's.")
  private @Nullable Path caFile;

  @Option(names = "--cert-file", paramLabel = "FILE", description = "A PEM certificate to present.")
  private @Nullable Path certFile;

  @Option(names = "--key-file", paramLabel = "FILE", description = "That certificate's PEM key.")
  private @Nullable Path keyFile;

  /** The usage of as many metrics as a cluster lists; empty if no {@code --url} names one. */
  Optional<Report> allUsage(PrintWriter err) throws IOException {
    if (givenUrl == null) {
      return Optional.empty();
    }
    Report report = usage(Map.of("limit", String.valueOf(Query.MAX_LIMIT), "sort", "input"));
    report
        .notes()
        .forEach(
            note -> err.println("weir: the cluster's usage is partial. " + Terminal.safe(note)));
    return Optional.of(report);
  }

  /** The record of the gateway that runs in the process at {@code --url}, if one does. */
  Optional<Found> recordedQueries() throws IOException {
    return givenUrl == null
        ? Optional.empty()
        : connect()
            .find(ImpactConfig.GATEWAY_RECORD)
            .map(
                body ->
                    QueryFinder.inText(
                        "the gateway at " + base().getAuthority(), new String(body, UTF_8)));
  }

  Report usage(Map<String, String> parameters) throws IOException {
    byte[] body = connect().get("/api/v1/usage", parameters);
    try {
      Report report = Json.read(body, Report.class);
      if (report.version() != Report.VERSION) {
        throw new IOException(
            "the answer is not of version "
                + Report.VERSION
                + "; use the same Weir as the cluster");
      }
      return report;
    } catch (MalformedException e) {
      throw new IOException("the answer is no usage report; is that an admin listener?", e);
    }
  }

  /** Options that do not fit together are an {@link IllegalArgumentException}. */
  AdminClient connect() throws IOException {
    require((certFile == null) == (keyFile == null), "--cert-file and --key-file go together");
    require((user == null) == (passwordFile == null), "--user and --password-file go together");
    require(user == null || tokenFile == null, "give either --user or --bearer-token-file");
    TlsConfig tls =
        new TlsConfig(
            Optional.ofNullable(caFile),
            Optional.ofNullable(certFile),
            Optional.ofNullable(keyFile));
    return new AdminClient(base(), tls, authorization());
  }

  /** No message shows the URL, which may hold a password. */
  private URI base() {
    String url = givenUrl == null ? USUAL_URL : givenUrl;
    boolean certificates = caFile != null || certFile != null;
    try {
      URI base = new URI(url.contains("://") ? url : (certificates ? "https://" : "http://") + url);
      require(
          base.getRawUserInfo() == null,
          "give credentials with --user and --password-file, not in --url");
      require(
          base.getHost() != null
              && base.getScheme().matches("https?")
              && base.getRawQuery() == null
              && base.getRawFragment() == null,
          "--url must be like http://127.0.0.1:8480");
      require(
          !certificates || base.getScheme().equals("https"), "certificates need an https --url");
      return base;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException("--url must be like http://127.0.0.1:8480");
    }
  }

  private Optional<String> authorization() throws IOException {
    if (tokenFile != null) {
      String token = secret(tokenFile);
      require(token.matches("[!-~]+"), tokenFile + " must hold one token, in printable ASCII");
      return Optional.of("Bearer " + token);
    }
    if (passwordFile != null) {
      byte[] pair = (user + ":" + secret(passwordFile)).getBytes(UTF_8);
      return Optional.of("Basic " + Base64.getEncoder().encodeToString(pair));
    }
    return Optional.empty();
  }

  private static String secret(Path file) throws IOException {
    try {
      return Files.readString(file).strip();
    } catch (IOException e) {
      throw new IOException("cannot read " + file, e);
    }
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
