package dev.weir.router.fetch;

import com.google.common.base.Throwables;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.yaml.Durations;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import dev.weir.router.net.Deadline;
import dev.weir.router.net.Network;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.NotSslRecordException;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One fetch, through its redirects, under one deadline. Confined to its event loop. */
final class Exchange {
  private static final int MAX_REDIRECTS = 5;

  private final PageRequest request;
  private final Fetcher.Outcome outcome;
  private final EventLoop loop;
  private final Semaphore room;
  private final Deadline deadline;
  private final ByteWriter body = new ByteWriter();
  private String pathAndQuery;
  private int redirects;
  private @Nullable Attempt current;
  private volatile boolean ended;

  Exchange(PageRequest request, Fetcher.Outcome outcome, EventLoop loop, Semaphore room) {
    this.request = request;
    this.outcome = outcome;
    this.loop = loop;
    this.room = room;
    pathAndQuery = request.pathAndQuery();
    deadline = new Deadline(loop, this::timeOut);
  }

  /** For any thread. */
  void start(Executor blocking) {
    loop.execute(
        () -> {
          deadline.set(request.timeout());
          try {
            (ResolvedRequest.blocks(request) ? blocking : loop).execute(this::approach);
          } catch (RejectedExecutionException e) {
            fail(new ScrapeFailure(Reason.OVERLOADED, "too many names wait to be looked up"));
          }
        });
  }

  /** May run off the loop. */
  private void approach() {
    try {
      if (!ended) {
        RequestEncoding dialect = new RequestEncoding(request, ResolvedRequest.to(request));
        loop.execute(() -> connect(dialect, 0));
      }
    } catch (ScrapeFailure failure) {
      loop.execute(() -> fail(failure));
    }
  }

  private void connect(RequestEncoding dialect, int addressIndex) {
    hangUp();
    try {
      if (!ended) {
        current = new Attempt(dialect, addressIndex);
        current.open();
      }
    } catch (RuntimeException e) {
      fail(failureOf(e));
    }
  }

  private void timeOut() {
    fail(
        new ScrapeFailure(
            Reason.TIMEOUT, "no whole answer within " + Durations.format(request.timeout())));
  }

  private void fail(ScrapeFailure failure) {
    if (!ended) {
      end();
      room.release(body.size());
      outcome.failed(failure);
    }
  }

  private void end() {
    ended = true;
    deadline.cancel();
    hangUp();
  }

  private void hangUp() {
    Attempt last = current;
    current = null;
    if (last != null && last.channel.isRegistered()) {
      Network.close(last.channel);
    }
  }

  private static ScrapeFailure failureOf(Throwable cause) {
    if (Throwables.getCausalChain(cause).stream().noneMatch(SSLException.class::isInstance)) {
      return new ScrapeFailure(Reason.CONNECTION, String.valueOf(cause.getMessage()));
    }
    Throwable root = Throwables.getRootCause(cause);
    return new ScrapeFailure(
        Reason.TLS,
        root instanceof NotSslRecordException
            ? "it does not speak TLS"
            : "TLS failed: " + root.getMessage());
  }

  /** One connection. Once it is no longer the current one, its events mean nothing. */
  private final class Attempt extends SimpleChannelInboundHandler<HttpObject> {
    private final Channel channel = new NioSocketChannel();
    private final RequestEncoding dialect;
    private final int addressIndex;
    private boolean answered;
    private boolean gzipped;
    private boolean openMetrics;

    Attempt(RequestEncoding dialect, int addressIndex) {
      this.dialect = dialect;
      this.addressIndex = addressIndex;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure to register fails the connect.
    void open() {
      loop.register(channel);
      InetSocketAddress remote =
          dialect.prepare(channel.pipeline(), dialect.approach().addresses().get(addressIndex));
      channel.pipeline().addLast(this);
      channel.connect(remote).addListener(done -> connected(done.cause()));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
    private void connected(@Nullable Throwable failure) {
      if (current != this) {
        return;
      }
      if (failure == null) {
        channel.writeAndFlush(dialect.get(pathAndQuery));
      } else if (addressIndex + 1 < dialect.approach().addresses().size()) {
        connect(dialect, addressIndex + 1);
      } else {
        fail(failureOf(failure));
      }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject message)
        throws ScrapeFailure {
      if (current != this) {
        return;
      }
      if (message.decoderResult().isFailure()) {
        throw new ScrapeFailure(Reason.CONNECTION, "the answer is not HTTP, or is cut short");
      }
      if (message instanceof HttpResponse response) {
        begin(response);
      }
      if (message instanceof HttpContent content && answered) {
        append(content);
      }
    }

    private void begin(HttpResponse response) throws ScrapeFailure {
      HttpStatusClass kind = response.status().codeClass();
      String location = response.headers().get(HttpHeaderNames.LOCATION);
      if (kind == HttpStatusClass.REDIRECTION && location != null && request.followRedirects()) {
        if (++redirects > MAX_REDIRECTS) {
          throw new ScrapeFailure(Reason.REDIRECT, "it redirects over " + MAX_REDIRECTS + " times");
        }
        pathAndQuery = dialect.follow(pathAndQuery, location);
        connect(dialect, addressIndex);
      } else if (response.status().code() == 200) {
        answered = true;
        gzipped = header(response, HttpHeaderNames.CONTENT_ENCODING).contains("gzip");
        openMetrics = header(response, HttpHeaderNames.CONTENT_TYPE).contains("openmetrics-text");
      } else if (kind != HttpStatusClass.INFORMATIONAL) {
        throw new ScrapeFailure(Reason.STATUS, "it answered " + response.status().code());
      }
    }

    private void append(HttpContent content) throws ScrapeFailure {
      int length = content.content().readableBytes();
      if ((long) body.size() + length > request.maxBytes()) {
        throw Page.tooLarge(request.maxBytes());
      }
      if (!room.tryAcquire(length)) {
        throw new ScrapeFailure(
            Reason.OVERLOADED, "the pages under way fill their part of the heap");
      }
      int at = body.reserve(length);
      content.content().readBytes(body.array(), at, length);
      if (content instanceof LastHttpContent) {
        end();
        outcome.fetched(new Page(body, gzipped, openMetrics, () -> room.release(body.size())));
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      exceptionCaught(
          context, new ScrapeFailure(Reason.CONNECTION, "it hung up before the page's end"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (current == this) {
        fail(cause instanceof ScrapeFailure failure ? failure : failureOf(cause));
      }
    }

    private static String header(HttpResponse response, CharSequence name) {
      return response.headers().get(name, "").toLowerCase(Locale.ROOT);
    }
  }
}
