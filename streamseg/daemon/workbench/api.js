// The daemon's HTTP routes. Paths are relative, so a proxy may serve the page under a prefix.

const TOKEN_KEY = "streamseg.token";
const running = new Map();

const WRONG_TOKEN = "That token is wrong.";

export function setToken(token) {
  if (!/^[!-~]+$/.test(token)) throw new Error(WRONG_TOKEN); // no header could carry it
  sessionStorage.setItem(TOKEN_KEY, token);
}

/** Requests with the same `slot` replace each other, so a slow old answer never covers a new. */
export async function request(path, { body, slot } = {}) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const controller = new AbortController();
  if (slot) {
    running.get(slot)?.abort();
    running.set(slot, controller);
  }
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: {
      ...(body && { "Content-Type": "application/json" }),
      ...(token && { Authorization: `Bearer ${token}` }),
    },
    body: body && JSON.stringify(body),
    signal: controller.signal,
  }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The daemon does not answer.");
  });
  if (!response.ok) throw await refusal(response, token);
  return response;
}

async function refusal(response, token) {
  const { status } = response;
  const answer = await response.json().catch(() => null);
  const reason = answer?.error?.message ?? `The daemon answered with status ${status}.`;
  const message = status === 401 ? WRONG_TOKEN : reason;
  return Object.assign(new Error(message), { status, expected: status === 401 && !token });
}

export async function listStates() {
  return (await request("v1/states")).json();
}

/** A route under a state: GET, or POST if there is a body. */
export async function ask(state, route, options) {
  const path = ["v1/states", encodeURIComponent(state), route].filter(Boolean).join("/");
  return (await request(path, options)).json();
}
