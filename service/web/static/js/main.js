// Shows the view that the address names.
import { currentAddress } from "./address.js";
import { Api, Problem } from "./api.js";
import { fill, h } from "./dom.js";
import { problemNotice } from "./parts/notices.js";
import { homeView } from "./views/home.js";
import { instanceView } from "./views/instance.js";
import { runView } from "./views/run.js";
import { runsView } from "./views/runs.js";

// A view takes a page and the ids in its address. It calls `page.show` once, and may go on updating.
const VIEWS = [
  [/^\/$/, homeView],
  [/^\/runs$/, runsView],
  [/^\/instances\/([\w-]+)$/, instanceView],
  [/^\/runs\/([\w-]+)$/, runView],
];

const main = document.querySelector("main");
let visit = null;

function show(title, ...content) {
  document.title = `${title} · Hedgenet`;
  fill(main, h(".stack", content));
  main.focus({ preventScroll: true });
}

async function navigate() {
  visit?.abort();
  const { signal } = (visit = new AbortController());
  const { path } = currentAddress();
  fill(main, h("p.empty", "Loading…"));
  scrollTo(0, 0);
  try {
    const [pattern, view] = VIEWS.find(([each]) => each.test(path)) ?? [];
    if (!view) throw new Problem({ status: 404, detail: "There is no page at this address." });
    await view(
      { api: new Api(signal), show: (...content) => signal.aborted || show(...content) },
      ...path.match(pattern).slice(1),
    );
  } catch (error) {
    if (signal.aborted || error.status === 401) return; // the dialog for a key has taken over
    const title = error.status === 404 ? "Not found" : "This view cannot be shown";
    show(
      title,
      h("h1", title),
      problemNotice(error),
      h("p", h("a", { href: "#/" }, "Back to the instances")),
    );
  }
}

addEventListener("hashchange", navigate);
navigate();
