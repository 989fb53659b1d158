package dev.weir.query.internal.gateway;

import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.query.internal.gateway.api.Parameters;
import dev.weir.query.internal.gateway.store.Relay;
import dev.weir.query.internal.gateway.store.StoreRequest;
import dev.weir.query.internal.gateway.store.StoreSession;

/**
 * One request whose turn has come, and what it needs to be answered.
 *
 * @param asSent the request as the store would have got it without the gateway
 */
record Call(
    Settings settings,
    Route route,
    Caller caller,
    Parameters parameters,
    StoreRequest asSent,
    StoreSession store,
    Relay relay,
    MemoryBudget.Account memory) {

  /** The same route with other parameters. They may be long, so they go in a body. */
  StoreRequest with(Parameters changed) {
    return StoreRequest.post(route.path().get(route.path().size() - 1), changed);
  }
}
