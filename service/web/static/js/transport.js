// One exchange with the service. It ends with the whole answer, or with a problem; it never hangs.

const STALL_MS = 15_000;

export class Problem extends Error {
  constructor({ status, detail, errors = [], doubts }) {
    super(detail);
    Object.assign(this, { status, faults: errors, doubts });
  }

  /** Whether the service's own answer is missing, so that nobody knows what became of the request. */
  get isUnanswered() {
    return this.status === 0 || this.status === 502 || this.status >= 504;
  }
}

/** An id may be an integer that a number cannot hold; it is then read as its digits. */
function keepLongIds(_key, value, context) {
  const isRounded = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isRounded && /^-?\d+$/.test(context?.source ?? "") ? context.source : value;
}

const parsed = async (blob) => JSON.parse(await blob.text(), keepLongIds);

/**
 * Gives `{ status, etag, content }`, where the content is parsed JSON unless the answer `isFile`.
 * The headers may take `patience` ms, if that is given, and the body any time while it keeps coming.
 */
export async function exchange(url, { signal, patience, isFile = false, ...request }) {
  const stalled = new AbortController();
  let [timer, response] = [];
  const allow = (ms) => {
    clearTimeout(timer);
    timer = ms && setTimeout(() => stalled.abort(), ms);
  };
  let content = null;
  try {
    allow(patience);
    response = await fetch(url, { ...request, signal: AbortSignal.any([signal, stalled.signal]) });
    const body = await wholeBody(response, () => allow(STALL_MS));
    if (![204, 304].includes(response.status)) content = isFile && response.ok ? body : await parsed(body);
  } catch {
    signal.throwIfAborted();
    if (!response || response.status < 400)
      throw new Problem({ status: 0, detail: cause(response, stalled) });
  } finally {
    clearTimeout(timer);
  }
  const { status, headers } = response;
  if (status < 400) return { status, etag: headers.get("ETag"), content };
  throw new Problem({ detail: `The service answered with status ${status}.`, ...content, status });
}

async function wholeBody({ body, headers }, onProgress) {
  const [reader, chunks] = [body?.getReader(), []];
  while (reader) {
    onProgress();
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
  }
  return new Blob(chunks, { type: headers.get("Content-Type") ?? "" });
}

function cause(response, stalled) {
  if (response) return "The service's answer broke off.";
  if (stalled.signal.aborted) return "The service does not answer.";
  return "The service cannot be reached: it is down, or you are offline.";
}
