// What a reader leaves in a page, for when Back or Forward loads it afresh. It is kept in the
// tab's session storage, for that entry of the history alone.

const key = () => `cohortbook-visit:${location.pathname}:${window.navigation?.currentEntry?.key ?? location.search}`;
const readers = new Map();
let left = {};
try {
  if (performance.getEntriesByType("navigation")[0]?.type === "back_forward") left = JSON.parse(sessionStorage.getItem(key())) ?? {};
} catch {
  // Storage is forbidden, or holds something else. The page opens as it was built.
}

function save() {
  const text = JSON.stringify({ ...left, ...Object.fromEntries([...readers].map(([name, read]) => [name, read()])) });
  try {
    sessionStorage.removeItem(key()); // first, so that a full store brings back nothing older
    if (text !== "{}") sessionStorage.setItem(key(), text);
  } catch {
    // Then nothing is kept.
  }
}

addEventListener("pagehide", save);
document.addEventListener("visibilitychange", () => document.hidden && save()); // a phone may discard the tab unannounced

// `read` gives what to keep under this name, or undefined. Returns what was kept, which may be
// from another edition of the book.
export function keep(name, read) {
  readers.set(name, read);
  return left[name];
}
