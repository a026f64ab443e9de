// The code of one page: its cells in order, with the reader's edits.

import { make } from "./dom.js";

export class Chapter extends EventTarget {
  listings = new Map();

  // Each cell has a `name` and its `code`. See listings.py for the rest.
  constructor({ cells, notebook }, python, edits) {
    super();
    Object.assign(this, { cells, notebook, python, edits });
  }

  // What Python needs in order to run the cell of this name.
  cellsUpTo(last) {
    const cells = this.cells.slice(0, this.cells.findIndex(({ name }) => name === last) + 1);
    return cells.map(({ name, code }) => ({ name, original: code, code: this.listings.get(name)?.box.code ?? code }));
  }

  // The titles of the listings, among those named, that were edited when `cells` were taken.
  editedAmong(cells, names) {
    const edited = cells.filter(({ name, original, code }) => names.includes(name) && code !== original);
    return edited.map(({ name }) => this.listings.get(name).title);
  }

  // Tells the live figures that a listing was run or reset.
  announce(name) {
    this.dispatchEvent(new CustomEvent("changed", { detail: name }));
  }

  lacking(what, subject) {
    const link = make("a", { href: this.notebook, download: "" }, "the notebook");
    return make("p", { className: "live-aside" }, `${subject} needs ${what}, which a page lacks. It runs in `, link, ".");
  }
}
