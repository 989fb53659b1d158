const TIMEOUT_MILLIS = 15000;

/** Asks this process's API. A failure has a message for the user, and isMistake if it is theirs. */
export async function ask(route, parameters) {
  // Built on the origin, since fetch refuses a URL that was opened with a password in it.
  const url = new URL(`api/v1/${route}`, location.origin + location.pathname);
  url.search = new URLSearchParams(parameters);
  let response;
  try {
    response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
  } catch {
    throw new Error("Weir does not answer.");
  }
  const body = await response.json().catch(() => undefined);
  if (!response.ok || body === undefined) {
    const failure = new Error(body?.error ?? `Weir answered with status ${response.status}.`);
    throw Object.assign(failure, { isMistake: response.status === 400 });
  }
  return body;
}
