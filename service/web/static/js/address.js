// The page's addresses. They live after the #, so the server needs no route for each.

export function currentAddress() {
  const [path, search] = location.hash.slice(1).split("?");
  return { path: path || "/", query: new URLSearchParams(search) };
}

export const instanceAddress = (id) => `#/instances/${id}`;
export const runAddress = (id) => `#/runs/${id}`;

export function go(address) {
  location.hash = address;
}

export const recall = (name) => currentAddress().query.get(name);

/** Notes a choice within a view, so that a reload or a shared link shows the same. */
export function remember(name, value) {
  const { path, query } = currentAddress();
  if (value) query.set(name, value);
  else query.delete(name);
  history.replaceState(null, "", `#${path}${query.size ? `?${query}` : ""}`);
}
