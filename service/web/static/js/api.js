// Calls to the public API, on behalf of one view: they end when the reader leaves it.
import { h } from "./dom.js";
import { askForKey, key } from "./key.js";
import { exchange, Problem } from "./transport.js";

export { Problem };

const RETRY_SECONDS = 2;
const LONG_POLL_SECONDS = 15;
const SLOW_MS = 30_000;
const PATIENCE_MS = 120_000; // a large export takes its time
const UNANSWERED = "hedgenet.unanswered ";
const outage = document.getElementById("outage");

export class Api {
  #seen = new Map(); // by path: the ETag that `changed` last gave

  constructor(signal) {
    this.signal = signal;
  }

  async get(path, query = {}) {
    return (await this.#read(path, query)).content;
  }

  /** A run, once it differs from what this last gave. */
  async changed(path) {
    for (;;) {
      const seen = this.#seen.get(path);
      // A browser has six connections to a host, so tabs in the background hold none.
      const wait = seen && !document.hidden ? LONG_POLL_SECONDS : 0;
      const request = { headers: seen && { "If-None-Match": seen }, patience: SLOW_MS };
      const { status, etag, content } = await this.#read(path, { wait }, request);
      if (status !== 304) {
        this.#seen.set(path, etag);
        return content;
      }
      await this.pause(1); // a busy service answers at once
    }
  }

  post(path, body = {}) {
    // No time limit for files, which may be long on their way.
    const request = body instanceof FormData ? { body, patience: null } : asJson(body);
    return this.#write(path, { method: "POST", ...request });
  }

  /** Starts a run. Until an answer has come, the same request again gives the same run, even after a reload. */
  async start(path, body) {
    const request = asJson(body);
    const name = `${UNANSWERED}${path} ${request.body}`;
    request.headers["Idempotency-Key"] = keptIdempotencyKey(name);
    const advice = "The run may have started. Try again: that will not start a second one.";
    const run = await this.#write(path, { method: "POST", ...request }, advice);
    sessionStorage.removeItem(name);
    return run;
  }

  patch(path, body) {
    return this.#write(path, { method: "PATCH", ...asJson(body) });
  }

  async delete(path) {
    await this.#write(path, { method: "DELETE" });
  }

  /** A plain link could not send the key. */
  async download(path, query, name) {
    const address = URL.createObjectURL((await this.#read(path, query, { isFile: true })).content);
    h("a", { href: address, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  }

  async pause(seconds) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    this.signal.throwIfAborted();
  }

  /** Reading is safe to repeat, so it goes on until a whole answer has come. */
  async #read(path, query, request = {}) {
    const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null)).toString();
    const warn = (text) => Object.assign(outage, { hidden: false, textContent: text });
    for (;;) {
      const slow = setTimeout(warn, SLOW_MS, "The service is slow to answer. Still waiting…");
      try {
        const answer = await this.#send(search ? `${path}?${search}` : path, request).finally(() =>
          clearTimeout(slow),
        );
        outage.hidden = true;
        return answer;
      } catch (error) {
        if (!error.isUnanswered && ![408, 429, 503].includes(error.status)) {
          outage.hidden = true;
          throw error;
        }
        warn(`${error.message} This page keeps trying.`);
        await this.pause(RETRY_SECONDS);
      }
    }
  }

  /** Only the user repeats a write. */
  async #write(path, request, advice = "This may or may not have been done.") {
    try {
      return (await this.#send(path, request)).content;
    } catch (error) {
      if (error.isUnanswered) error.message += ` ${advice}`;
      throw error;
    }
  }

  async #send(path, request) {
    const headers = { ...request.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const cache = key ? "no-store" : "default"; // or a team's data would outlast its key, on the disk
    const { signal } = this;
    try {
      return await exchange(`v1/${path}`, { patience: PATIENCE_MS, ...request, headers, cache, signal });
    } catch (error) {
      if (error.status === 401) askForKey();
      throw error;
    }
  }
}

/** JSON has no NaN, and the null in its place would mean "the default" or "no limit". */
function asJson(body) {
  const refuseNaN = (_key, value) => {
    if (!Number.isNaN(value)) return value;
    throw new Problem({ status: 422, detail: "Nothing was sent. Correct the field that is marked." });
  };
  return { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body, refuseNaN) };
}

function keptIdempotencyKey(name) {
  // `crypto.randomUUID` is missing on plain http, except to localhost.
  const kept = sessionStorage.getItem(name) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  sessionStorage.setItem(name, kept);
  return kept;
}

// Whoever has been to another view and starts the same again means a new run.
addEventListener("hashchange", () => {
  for (const name of Object.keys(sessionStorage))
    if (name.startsWith(UNANSWERED)) sessionStorage.removeItem(name);
});
