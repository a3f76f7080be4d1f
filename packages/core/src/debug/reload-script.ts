import type { LiveReload } from '../runtime/live-reload.js';

/** Where the script is served, below any context path. With `?page=`, the same path says whether that page is stale. */
export const RELOAD_PATH = '/__nest-view-resolution/reload.js';

/** The answer to a request for {@link RELOAD_PATH} with this query. */
export function answerReload(pages: LiveReload, query: string): { contentType: string; body: string } {
  const id = new URLSearchParams(query).get('page');
  if (id === null) return { contentType: 'text/javascript; charset=utf-8', body: RELOAD_SCRIPT };
  return { contentType: 'text/plain; charset=utf-8', body: pages.isFresh(id) ? 'fresh' : 'stale' };
}

/**
 * The script that an open page runs. It polls with short requests, because a stream for each tab would use up the
 * browser's six connections to the host and keep the server from closing.
 */
const RELOAD_SCRIPT = `// Live reload, from the option "debug" of nest-view-resolution.
(() => {
  const KEY = 'nest-view-resolution.reload';
  const isRunning = KEY in window;
  const { method } = document.currentScript.dataset;
  // Turbo and htmx replace the document and keep the window. The one loop then follows the newest page.
  window[KEY] = { url: document.currentScript.src, page: document.currentScript.dataset.page };
  if (isRunning) return;

  async function ask({ url, page }) {
    try {
      const response = await fetch(url + '?page=' + page, { cache: 'no-store', signal: AbortSignal.timeout(5000) });
      return await response.text();
    } catch {
      return 'down';
    }
  }

  // Reloading sends a form again, which is harmless only if the form was refused.
  function isSafeToRepeat() {
    return method === 'GET' || performance.getEntriesByType('navigation')[0]?.responseStatus === 422;
  }

  // Keeps the page that caused the last reload, and tells whether it is another than before.
  function remember(page) {
    try {
      const isNew = sessionStorage.getItem(KEY) !== page;
      sessionStorage.setItem(KEY, page);
      return isNew;
    } catch {
      return true; // Storage is blocked.
    }
  }

  async function poll() {
    const current = window[KEY];
    const answer = !document.hidden && !current.isDone && (await ask(current));
    if (answer === 'fresh') remember('');
    if (answer === 'stale' && current === window[KEY]) {
      current.isDone = true;
      // A cache that answers with the same stale page would otherwise have it reload for ever.
      if (remember(current.page + location.href)) location.reload();
    }
    setTimeout(poll, 400);
  }
  if (isSafeToRepeat()) setTimeout(poll, 400);
})();
`;
