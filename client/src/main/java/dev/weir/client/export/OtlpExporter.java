package dev.weir.client.export;

import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Sends deltas by OTLP over HTTP. A request that gets no answer, or is told to come again, is
 * resent in the same bytes, which Weir counts once.
 */
public final class OtlpExporter implements Exporter {
  private static final String PATH = "/v1/metrics";

  private final OtlpEncoder encoder;
  private final OtlpSender sender;
  private final URI url;
  private volatile Consumer<String> problems = problem -> {};

  private OtlpExporter(OtlpEncoder encoder, OtlpSender sender, URI url) {
    this.encoder = encoder;
    this.sender = sender;
    this.url = url;
  }

  /** Starts from OpenTelemetry's variables for the endpoint, headers, service and resource. */
  public static Builder builder() {
    return new Builder(System.getenv());
  }

  @Override
  public void start(Consumer<String> problems) {
    this.problems = problems;
  }

  @Override
  public void export(Flush flush) throws IOException, InterruptedException {
    IOException failure = null;
    for (byte[] request : encoder.encode(flush)) {
      try {
        sender.send(request, problems);
      } catch (IOException e) {
        failure = e; // the other requests may still be taken
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** Leaves out the URL's query, which may hold a key. */
  @Override
  public String toString() {
    return "OTLP to " + url.getScheme() + "://" + url.getRawAuthority() + url.getRawPath();
  }

  /**
   * The exporter's settings. A bad one is an {@link IllegalArgumentException} from {@code build}.
   */
  public static final class Builder {
    private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, String> resource = new LinkedHashMap<>();
    private String endpoint = "http://localhost:4318";
    private String namespace = "";
    private Duration requestTimeout = Duration.ofSeconds(5);
    private Duration resendFor = Duration.ofMinutes(5);
    private @Nullable SSLContext tls;

    Builder(Map<String, String> environment) {
      resource.put("service.name", "unknown_service:java");
      // Tells this process's gauges from another's, and keeps their requests from being equal.
      resource.put("service.instance.id", UUID.randomUUID().toString());
      ifSet(environment, "OTEL_RESOURCE_ATTRIBUTES", list -> addPairs(list, resource));
      ifSet(environment, "OTEL_SERVICE_NAME", name -> resource.put("service.name", name));
      ifSet(environment, "OTEL_EXPORTER_OTLP_HEADERS", list -> addPairs(list, headers));
      ifSet(environment, "OTEL_EXPORTER_OTLP_METRICS_HEADERS", list -> addPairs(list, headers));
      ifSet(
          environment,
          "OTEL_EXPORTER_OTLP_ENDPOINT",
          base -> endpoint = base.replaceFirst("/$", "") + PATH);
      ifSet(environment, "OTEL_EXPORTER_OTLP_METRICS_ENDPOINT", url -> endpoint = url);
    }

    /** The URL, {@code http://localhost:4318} by default. With no path, it gets /v1/metrics. */
    public Builder endpoint(String url) {
      endpoint = Objects.requireNonNull(url);
      return this;
    }

    /** Goes before every name. */
    public Builder namespace(String namespace) {
      this.namespace = Objects.requireNonNull(namespace);
      return this;
    }

    /** The resource's {@code service.name}, which Weir writes as the label {@code job}. */
    public Builder service(String name) {
      return resourceAttribute("service.name", name);
    }

    public Builder resourceAttribute(String key, String value) {
      resource.put(Objects.requireNonNull(key), Objects.requireNonNull(value));
      return this;
    }

    /** A header for every request, such as {@code Authorization} or {@code X-Scope-OrgID}. */
    public Builder header(String name, String value) {
      headers.put(name, Objects.requireNonNull(value));
      return this;
    }

    /** The certificates to trust and to present, in place of the JVM's. */
    public Builder tls(SSLContext context) {
      tls = Objects.requireNonNull(context);
      return this;
    }

    /** How long one try may take: 5 s by default. */
    public Builder requestTimeout(Duration timeout) {
      requestTimeout = Objects.requireNonNull(timeout);
      return this;
    }

    /**
     * How long a request that may have arrived is resent: 5 minutes by default. Weir remembers it
     * for ten, and would count it again after that.
     */
    public Builder resendFor(Duration time) {
      resendFor = Objects.requireNonNull(time);
      return this;
    }

    public OtlpExporter build() {
      URI url = url();
      HttpRequest.Builder request = HttpRequest.newBuilder(url).timeout(requestTimeout);
      headers.forEach((name, value) -> setHeader(request, name, value));
      request.setHeader("Content-Type", "application/x-protobuf");
      HttpClient.Builder http =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(requestTimeout);
      if (tls != null) {
        http.sslContext(tls);
      }
      return new OtlpExporter(
          new OtlpEncoder(namespace, resource),
          new OtlpSender(http.build(), request, requestTimeout, resendFor),
          url);
    }

    private URI url() {
      if (!endpoint.matches("(?i)https?://[^/?#@\\s]+([/?]\\S*)?")) {
        throw new IllegalArgumentException(
            "the OTLP endpoint must be a URL such as http://weir:4318; credentials go in a header");
      }
      return URI.create(endpoint.replaceFirst("^(\\w+://[^/?]+)/?(?=$|\\?)", "$1" + PATH));
    }

    /** The JDK's own message would quote the value, which may be a secret. */
    @SuppressWarnings("UnusedException")
    private static void setHeader(HttpRequest.Builder request, String name, String value) {
      try {
        request.setHeader(name, value);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("the header " + name + " cannot be sent as it is");
      }
    }

    private static void ifSet(Map<String, String> environment, String name, Consumer<String> use) {
      String value = environment.getOrDefault(name, "").strip();
      try {
        if (!value.isEmpty()) {
          use.accept(value);
        }
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(name + " must read key=value,key=value", e);
      }
    }

    private static void addPairs(String list, Map<String, String> into) {
      for (String pair : list.split(",", -1)) {
        int equals = pair.indexOf('=');
        if (equals > 0) {
          String encoded = pair.substring(equals + 1).strip().replace("+", "%2B");
          into.put(
              pair.substring(0, equals).strip(),
              URLDecoder.decode(encoded, StandardCharsets.UTF_8));
        } else if (!pair.isBlank()) {
          throw new IllegalArgumentException("an item has no key");
        }
      }
    }
  }
}
