// Calls to the public API, on behalf of one view: they end when the reader leaves it.
import { h } from "./dom.js";
import { currentKey, replaceKey } from "./key.js";

const RETRY_SECONDS = 2;
const LONG_POLL_SECONDS = 15;
const PATIENCE_MS = 30_000;
const outage = document.getElementById("outage");

export class Problem extends Error {
  constructor({ status, detail, errors = [], doubts }) {
    super(detail);
    Object.assign(this, { status, faults: errors, doubts });
  }
}

/** An id may be an integer that a number cannot hold; it is then read as its digits. */
function keepLongIds(_key, value, context) {
  const isRounded = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isRounded && /^-?\d+$/.test(context?.source ?? "") ? context.source : value;
}

export class Api {
  #seen = new Map(); // by path: the ETag that `changed` last gave

  constructor(signal) {
    this.signal = signal;
  }

  async get(path, query = {}) {
    return JSON.parse(await (await this.#read(path, query)).text(), keepLongIds);
  }

  /** A run, once it differs from what this last gave. */
  async changed(path) {
    for (;;) {
      const seen = this.#seen.get(path);
      // A browser has six connections to a host, so tabs in the background hold none.
      const wait = seen && !document.hidden ? LONG_POLL_SECONDS : 0;
      const response = await this.#read(path, { wait }, seen && { "If-None-Match": seen });
      if (response.status !== 304) {
        this.#seen.set(path, response.headers.get("ETag"));
        return JSON.parse(await response.text(), keepLongIds);
      }
      await this.pause(1); // a busy service answers at once
    }
  }

  async post(path, body = {}, method = "POST") {
    const isForm = body instanceof FormData;
    const headers = isForm ? {} : { "Content-Type": "application/json" };
    return (await this.#send(path, { method, headers, body: isForm ? body : JSON.stringify(body) })).json();
  }

  patch(path, body) {
    return this.post(path, body, "PATCH");
  }

  async delete(path) {
    await this.#send(path, { method: "DELETE" });
  }

  /** A plain link could not send the key. */
  async download(path, query, name) {
    const address = URL.createObjectURL(await (await this.#read(path, query)).blob());
    h("a", { href: address, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  }

  async pause(seconds) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    this.signal.throwIfAborted();
  }

  /** Reading is safe to repeat, so it waits for a service that is down. */
  async #read(path, query, headers) {
    const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null)).toString();
    const warn = (text) => Object.assign(outage, { hidden: false, textContent: text });
    for (;;) {
      const slow = setTimeout(warn, PATIENCE_MS, "The service is slow to answer. Still waiting…");
      try {
        const response = await this.#send(search ? `${path}?${search}` : path, { headers }).finally(() =>
          clearTimeout(slow),
        );
        outage.hidden = true;
        return response;
      } catch (error) {
        if (![0, 429, 502, 503, 504].includes(error.status)) {
          outage.hidden = true;
          throw error;
        }
        warn(`${error.message} This page keeps trying.`);
        await this.pause(RETRY_SECONDS);
      }
    }
  }

  async #send(path, request) {
    const key = currentKey();
    const headers = { ...request.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(`v1/${path}`, { ...request, headers, signal: this.signal }).catch(() => {
      this.signal.throwIfAborted();
      throw new Problem({
        status: 0,
        detail: "The service cannot be reached: it is down, or you are offline.",
      });
    });
    if (response.ok || response.status === 304) return response;
    if (response.status === 401) {
      await replaceKey(key);
      return this.#send(path, request);
    }
    const fallback = {
      status: response.status,
      detail: `The service answered with status ${response.status}.`,
    };
    throw new Problem({ ...fallback, ...(await response.json().catch(() => ({}))) });
  }
}
