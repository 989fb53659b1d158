package dev.weir.query.internal.gateway;

import dev.weir.query.internal.gateway.record.QueryRecord;
import io.netty.handler.codec.http.HttpHeaders;

/**
 * Who sent a request.
 *
 * @param user the name under which it waits in the fair queue
 * @param manual whether a person is looking at the answer
 * @param forwarded the headers that the store may see
 */
record Caller(QueryRecord.Asker asker, String user, boolean manual, HttpHeaders forwarded) {
  /** Empty for none; several are joined by {@code |}. */
  String tenant() {
    return asker.tenant();
  }

  /** The same for two callers to whom the store shows the same series. */
  String view() {
    return tenant() + "\n" + forwarded.getAll("Authorization") + forwarded.getAll("Cookie");
  }
}
