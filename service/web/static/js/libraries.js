// Large scripts, loaded when a view first needs them.
import { h } from "./dom.js";

const RETRY_MS = 2000;
const FIRST_PATIENCE_MS = 15_000;
const loading = new Map();

/** Gives the global `name` that the file defines, however many attempts that takes. */
export function loadLibrary(file, name) {
  if (!loading.has(file)) loading.set(file, load(`static/libraries/${file}`, name));
  return loading.get(file);
}

// A script tells nothing of its progress. So a slow one is left to go on, while another starts beside it.
function load(address, name) {
  return new Promise((resolve) => {
    function attempt(number, patience) {
      if (window[name]) return;
      let timer = setTimeout(() => {
        timer = null;
        attempt(number + 1, 2 * patience);
      }, patience);
      const ended = () => {
        clearTimeout(timer);
        if (window[name]) resolve(window[name]);
        else if (timer) setTimeout(attempt, RETRY_MS, number + 1, patience);
      };
      // Under the same address, the browser would wait for the stalled one.
      const src = number > 1 ? `${address}?attempt=${number}` : address;
      document.head.append(h("script", { src, onload: ended, onerror: ended }));
    }
    attempt(1, FIRST_PATIENCE_MS);
  });
}
