// Makes a built page's listings and explorers live. Nothing large is fetched until the reader asks.

import { Chapter } from "./chapter.js";
import { Edits } from "./edits.js";
import { GoLive } from "./golive.js";
import { offerLeftover } from "./leftovers.js";
import { Listing } from "./listing.js";
import { Python } from "./python.js";

function resolved({ worker, pyodide, wheels, library, bytes }, site) {
  const address = (path) => new URL(path, site).href;
  return { worker: address(worker), pyodide: address(pyodide), wheels: wheels.map(address), library: address(library), bytes };
}

function whenReady(figure, then) {
  if (figure.explorer) then();
  else figure.addEventListener("cl-ready", then, { once: true });
}

function furnish(chapter, cell, root) {
  const title = () => `listing ${chapter.listings.size + 1}`;
  if (cell.key && cell.lacks) root.querySelector(".cell_input").append(chapter.lacking(cell.lacks, "This listing"));
  else if (cell.key) chapter.listings.set(cell.name, new Listing(chapter, cell, root, title()));
  root.querySelectorAll("figure.explorer").forEach((figure, number) =>
    whenReady(figure, () => {
      if (cell.lacks) figure.explorer.stage.tools.prepend(chapter.lacking(cell.lacks, "To go live, this figure"));
      else new GoLive(chapter, cell, figure, number);
    }),
  );
}

function restoreEdits(chapter) {
  const byKey = new Map([...chapter.listings.values()].map((listing) => [listing.cell.key, listing]));
  for (const [key, edit] of chapter.edits.all()) {
    if (byKey.has(key) && edit.cell) byKey.get(key).box.set(edit.code);
    else offerLeftover(chapter, key, edit);
  }
  chapter.edits.watch((key, code) => byKey.get(key)?.box.set(code ?? byKey.get(key).cell.code));
}

const note = document.querySelector(".live-note");
const page = JSON.parse(document.getElementById("live-page").textContent), site = new URL(page.site, location);
const chapter = new Chapter(page, new Python(resolved(page.runtime, site)), new Edits(site.pathname, page.name));
for (const cell of page.cells) {
  const root = document.getElementById(`cell-${cell.name}`);
  if (root) furnish(chapter, cell, root);
}
restoreEdits(chapter);
note.chapter = chapter; // for the tests and the benchmarks
