package dev.weir.query.internal.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.weir.common.config.Config;
import dev.weir.common.config.QueryLimits;
import dev.weir.common.time.Clock;
import dev.weir.common.yaml.Durations;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.ApiException.Kind;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.gateway.http.ClientConnection;
import dev.weir.query.internal.gateway.http.Exchange;
import dev.weir.query.internal.gateway.limit.FairQueue;
import dev.weir.query.internal.gateway.limit.Rates;
import dev.weir.query.internal.gateway.record.QueryRecord;
import dev.weir.query.internal.gateway.store.Relay;
import dev.weir.query.internal.gateway.store.StoreRequest;
import dev.weir.query.internal.gateway.store.StoreSession;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The query gateway. An event loop reads a request and checks who sent it. It then waits in the
 * fair queue, and when its turn comes one thread takes it from parsing to the last byte of its
 * answer.
 */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  // Rewritten trees are taller than parsed ones. A stack takes memory only as far as it is used.
  private static final long STACK_BYTES = 64 << 20;
  private static final int HEAVIEST = 10;

  private final String configName;
  private final Clock clock;
  private final long startNanos = System.nanoTime();
  private final MemoryBudget requests;
  private final MemoryBudget results;
  private final ExecutorService threads = Executors.newCachedThreadPool(Gateway::newThread);
  private final FairQueue queue = new FairQueue(threads);
  private final Rates rates = new Rates();
  private final QueryRecord record;
  private final Queries queries;
  private final Map<Integer, LongAdder> answers = new ConcurrentHashMap<>();
  private volatile Settings settings;

  /** Throws {@code ConfigException}. Its budgets are parts of {@code heapBytes}. */
  public Gateway(Config config, String configName, Clock clock, long heapBytes) {
    this.configName = configName;
    this.clock = clock;
    settings = Settings.of(config, configName, clock, null);
    requests = new MemoryBudget(heapBytes / 8);
    results = new MemoryBudget(heapBytes / 3);
    record = new QueryRecord(clock, config.query().recordedQueries(), heapBytes / 16);
    queries = new Queries(clock, this::steadyMillis, rates, record);
    apply(settings);
  }

  /** Makes a new connection speak the API. */
  public void serve(ChannelPipeline pipeline) {
    ClientConnection.install(pipeline, this::accept, requests);
  }

  /** Does all of a reload that can fail, and returns what puts it in force. */
  public Runnable prepare(Config next) {
    Settings prepared = Settings.of(next, configName, clock, settings);
    return () -> apply(prepared);
  }

  public QueryRecord record() {
    return record;
  }

  public GatewayStatus status() {
    QueryLimits limits = settings.config().limits();
    Map<String, Long> byStatus = new TreeMap<>();
    answers.forEach((status, count) -> byStatus.put(status.toString(), count.sum()));
    return new GatewayStatus(
        Rates.share(limits.selectorsPerSecond(), limits).orElse(null),
        Rates.share(limits.dataReadsPerSecond(), limits).orElse(null),
        limits.measureReads(),
        limits.grace().toSeconds(),
        rates.use(limits, steadyMillis()),
        queue.running(),
        limits.maxConcurrent(),
        queue.waiting(),
        byStatus,
        queries.truncated.sum(),
        queries.askedForRemoved.sum(),
        requests.usedBytes() + results.usedBytes(),
        record.size(),
        record.watchedSeconds(),
        record.heaviest(HEAVIEST));
  }

  /** Call it once the listener has closed its connections, which ends their queries. */
  @Override
  public void close() {
    settings.store().close();
  }

  private void apply(Settings next) {
    settings = next;
    queue.resize(next.config().limits().maxConcurrent(), next.config().limits().maxQueued());
    record.resize(next.config().recordedQueries());
  }

  private long steadyMillis() {
    return (System.nanoTime() - startNanos) / 1_000_000;
  }

  private Consumer<byte[]> accept(HttpRequest head, Exchange exchange) {
    exchange.onEnd(status -> answers.computeIfAbsent(status, key -> new LongAdder()).increment());
    Settings current = settings;
    Caller caller = current.callers().identify(head.headers(), exchange.clientAddress());
    // Netty reads the line as Latin-1, and a client may send UTF-8 without escaping it.
    String target = new String(head.uri().getBytes(ISO_8859_1), UTF_8);
    List<String> url = Splitter.on('?').limit(2).splitToList(target);
    Route route = Route.of(head.method().name(), url.get(0));
    String type = head.headers().get(HttpHeaderNames.CONTENT_TYPE, "");
    return body -> {
      var request =
          new StoreRequest(
              head.method().name(), route.path(), url.size() > 1 ? url.get(1) : "", type, body);
      Job job = new Job(current, route, caller, request, exchange);
      QueryLimits limits = current.config().limits();
      exchange.failAfter(
          limits.timeout(),
          Kind.TIMEOUT.because(
              "no answer within "
                  + Durations.format(limits.timeout())
                  + " (query.limits.timeout)"));
      queue.submit(caller.user(), job);
      exchange.onEnd(status -> queue.withdraw(caller.user(), job));
    };
  }

  private void dispatch(Call call) {
    if (call.asSent().method().equals("OPTIONS")) {
      call.relay().untouched(call.asSent());
      return;
    }
    switch (call.route().kind()) {
      case INSTANT_QUERY, RANGE_QUERY -> queries.answer(call);
      case EXEMPLARS -> queries.exemplars(call);
      case SERIES -> listings(call).series();
      case LABELS -> listings(call).labels();
      case LABEL_VALUES -> listings(call).values();
      case METADATA -> listings(call).metadata();
      case OTHER -> call.relay().untouched(call.asSent());
    }
  }

  private Listings listings(Call call) {
    return new Listings(call, record, clock.millis());
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(null, work, "weir-query", STACK_BYTES);
    thread.setDaemon(true);
    return thread;
  }

  private final class Job implements FairQueue.Job {
    private final Settings current;
    private final Route route;
    private final Caller caller;
    private final StoreRequest request;
    private final Exchange exchange;

    Job(Settings current, Route route, Caller caller, StoreRequest request, Exchange exchange) {
      this.current = current;
      this.route = route;
      this.caller = caller;
      this.request = request;
      this.exchange = exchange;
    }

    @Override
    public void run() {
      try (MemoryBudget.Account memory = results.open()) {
        var store =
            new StoreSession(current.store(), exchange, caller.forwarded(), caller.tenant());
        dispatch(
            new Call(
                current,
                route,
                caller,
                request.parameters(),
                request,
                store,
                new Relay(store, exchange),
                memory));
      } catch (ApiException e) {
        exchange.fail(e);
      } catch (RuntimeException | StackOverflowError e) {
        LOG.error("A request of /{} failed", String.join("/", route.path()), e);
        exchange.fail(Kind.INTERNAL.because("the gateway failed; its log says why"));
      }
    }

    @Override
    public void turnAway() {
      exchange.fail(
          Kind.TOO_MANY_REQUESTS.because("too many queries are waiting (query.limits.max_queued)"));
    }
  }
}
