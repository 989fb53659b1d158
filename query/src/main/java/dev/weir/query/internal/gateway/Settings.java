package dev.weir.query.internal.gateway;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.QueryConfig;
import dev.weir.common.config.StoreAccess;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import dev.weir.query.internal.gateway.store.StoreClient;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one configuration comes to. A request keeps those that it began with. */
record Settings(
    QueryConfig config, Callers callers, StoreClient store, Rewriter rewriter, Planner planner) {
  /**
   * Throws {@link ConfigException}. The connections from before are kept, if the store is the same.
   */
  static Settings of(Config config, String file, Clock clock, @Nullable Settings before) {
    StoreAccess access =
        config
            .query()
            .store()
            .orElseThrow(
                () ->
                    new ConfigException(
                        List.of(
                            new ConfigProblem(
                                file,
                                0,
                                "query.url",
                                "is missing",
                                "name the store, as in query: {url: 'http://prometheus:9090'}"))));
    Rewriter rewriter = new Rewriter(config.query(), file);
    Callers callers;
    try {
      callers = new Callers(config);
    } catch (IOException e) {
      throw ConfigException.ofFile(file, "auth.senders", e);
    }
    try {
      StoreClient store =
          before != null && before.store.access().equals(access)
              ? before.store
              : new StoreClient(access);
      return new Settings(
          config.query(), callers, store, rewriter, new Planner(config, rewriter, clock));
    } catch (IOException e) {
      throw ConfigException.ofFile(file, "query", e);
    }
  }
}
