package dev.weir.router.http;

import dev.weir.router.request.Admission;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import java.util.Map;
import java.util.function.Consumer;

/** Makes a connection speak HTTP/1.1 to some routes. */
public final class HttpProtocol implements Consumer<ChannelPipeline> {
  // Room for a bearer token with many claims.
  private static final int MAX_HEADER_BYTES = 32 << 10;
  private static final int MAX_CHUNK_BYTES = 1 << 20;

  private final Map<String, HttpRoute> routesByPath;
  private final Admission admission;

  public HttpProtocol(Map<String, HttpRoute> routesByPath, Admission admission) {
    this.routesByPath = Map.copyOf(routesByPath);
    this.admission = admission;
  }

  @Override
  public void accept(ChannelPipeline pipeline) {
    // A sender may shut its side down and still wait for the answer.
    pipeline.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    HttpDecoderConfig limits =
        new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES).setMaxChunkSize(MAX_CHUNK_BYTES);
    pipeline.addLast(
        new HttpServerCodec(limits),
        new HttpConnection(pipeline.channel(), routesByPath, admission));
  }
}
