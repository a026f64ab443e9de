// A reader's edits, kept in the browser. Each has a key of its own, so two tabs lose nothing.
//
// The key is "cohortbook:<the site's path>:<page>:<digest of the book's code>", and the value is
// {"version": 1, "cell": <the cell's name>, "code": <the reader's code>}. An edit thus follows its
// listing when a new edition moves it, and is set aside when a new edition changes it.
// Code that has passed a check also has "passed": true.
// The steps of all the labs share the page name "labs", and their keys end in their own names.

const VERSION = 1;

export class Edits {
  constructor(site, page) {
    this.prefix = `cohortbook:${site}:${page}:`; // other sites may share this origin
  }

  // Every edit by its key. One that cannot be read is given as its raw text.
  all() {
    let stored;
    try {
      stored = Object.entries(localStorage).filter(([key]) => key.startsWith(this.prefix));
    } catch {
      return new Map(); // storage is forbidden
    }
    return new Map(stored.map(([key, text]) => [key.slice(this.prefix.length), read(text)]));
  }

  // False if the browser refuses.
  save(key, cell, code, passed) {
    try {
      localStorage.setItem(this.prefix + key, JSON.stringify({ version: VERSION, cell, code, passed }));
      return true;
    } catch {
      return false;
    }
  }

  remove(key) {
    try {
      localStorage.removeItem(this.prefix + key);
    } catch {
      // Then nothing was stored.
    }
  }

  // Calls back with the key of an edit that another tab has changed, and the edit, if it remains.
  watch(changed) {
    addEventListener("storage", ({ key, newValue }) => {
      if (key?.startsWith(this.prefix)) changed(key.slice(this.prefix.length), newValue && read(newValue));
    });
  }
}

function read(text) {
  try {
    const edit = JSON.parse(text);
    if (typeof edit.code === "string") return edit;
  } catch {
    // It is shown as it stands.
  }
  return { code: text };
}
