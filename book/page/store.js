// The reader's work, in the browser's local storage. book/python.md describes the format.

const PREFIX = "sixdma/v1/";
const unsaved = new Map(); // what the browser refused to keep
const listeners = [];

// Whether some work will be lost when the page is closed.
export const failing = () => unsaved.size > 0;

// The entry {text, passed}, or null.
export function read(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    const entry = JSON.parse(localStorage.getItem(PREFIX + key));
    return typeof entry?.text === "string" ? entry : null;
  } catch {
    return null;
  }
}

// Keep an entry, or with null remove it.
export function write(key, entry) {
  try {
    if (entry) localStorage.setItem(PREFIX + key, JSON.stringify(entry));
    else localStorage.removeItem(PREFIX + key);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, entry);
  }
  changed();
}

export function keys(start) {
  const all = new Set(unsaved.keys());
  try {
    for (const key of Object.keys(localStorage))
      if (key.startsWith(PREFIX)) all.add(key.slice(PREFIX.length));
  } catch {
    // Storage is forbidden, so there are only the unsaved entries.
  }
  return [...all].filter((key) => key.startsWith(start) && read(key));
}

// The cells of the reader's own functions that have passed their checks, by name.
export function written() {
  const passed = keys("own/").filter((key) => read(key).passed);
  return Object.fromEntries(passed.map((key) => [key.slice("own/".length), read(key).text]));
}

export const writing = () => read("let-me-write-it")?.text === "on";
export const setWriting = (on) => write("let-me-write-it", on ? { text: "on" } : null);

// Call `show` now, and whenever this page or another tab changes an entry.
export function watch(show) {
  listeners.push(show);
  show();
}

function changed() {
  for (const show of listeners) show();
}

addEventListener("storage", changed);
addEventListener("pageshow", changed);
