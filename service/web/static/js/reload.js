// Loads the page again when one of its own files has not arrived. It is no module, so it needs no other file.
{
  const RETRY_MS = 2000;

  // Reloading while the service is away would end on the browser's own error page.
  const reloadOnceServed = async () => {
    const answer = await fetch(".", { signal: AbortSignal.timeout(5 * RETRY_MS) }).catch(() => null);
    if (answer?.ok) location.reload();
    else setTimeout(reloadOnceServed, RETRY_MS);
  };
  const onError = ({ target }) => {
    if (!target.matches?.("script[type=module], link[rel=stylesheet]")) return;
    removeEventListener("error", onError, true);
    setTimeout(reloadOnceServed, RETRY_MS);
  };
  addEventListener("error", onError, true);
}
