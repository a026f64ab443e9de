// Saving the work of the labs as a notebook, and loading it again.
//
// The notebook has a cell for each step that the student has begun. Its metadata holds
// {"cohortbook": {"labs": 1}}. An exercise sheet has the same cells, so it loads as well.

import { button, make } from "./dom.js";

const VERSION = 1, FILE = "my-labs.ipynb"; // work.py looks for this name
const stepIn = (code) => code.match(/^labs\.check\((\w+)\)/m)?.[1];
// A step is begun once its three dots are gone.
const isBlank = (code) => /^ {4}\.\.\.$/m.test(code) && !/^\s+return\b/m.test(code);

function asNotebook({ steps, setUp }, work) {
  const cells = [];
  const add = (cell) => cells.push({ id: `cell-${cells.length}`, metadata: {}, ...cell });
  const addText = (source) => add({ cell_type: "markdown", source });
  const addCode = (source) => add({ cell_type: "code", source, outputs: [], execution_count: null });
  addText("# My labs\n\nRun all the cells to check each step.");
  setUp.forEach(addCode);
  for (const [heading, names] of Object.entries(steps)) {
    const begun = names.filter((name) => name in work);
    if (begun.length) addText(`## ${heading}`);
    for (const name of begun) addCode(stepIn(work[name]) === name ? work[name] : `${work[name]}\n\n\nlabs.check(${name})`);
  }
  const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
  return { nbformat: 4, nbformat_minor: 5, metadata: { kernelspec, cohortbook: { labs: VERSION } }, cells };
}

function workIn(text, known) {
  let notebook;
  try {
    notebook = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  if (!Array.isArray(notebook?.cells)) throw Error("That file is not a notebook.");
  if (notebook.metadata?.cohortbook?.labs > VERSION) throw Error("That notebook is from a later edition of the book.");
  const codes = notebook.cells.filter((cell) => cell?.cell_type === "code").map(({ source }) => [source].flat().join(""));
  const found = codes.filter((code) => known.includes(stepIn(code)) && !isBlank(code));
  if (!found.length) throw Error("That notebook holds no step of a lab that has been begun.");
  return Object.fromEntries(found.map((code) => [stepIn(code), code]));
}

const counted = (count) => `${count} step${count === 1 ? "" : "s"}`;

export function offerSaving(chapter, labs, place) {
  const status = make("span", { role: "status" });

  const save = () => {
    const work = chapter.labWork(), count = Object.keys(work).length;
    status.textContent = count ? `Saved ${counted(count)} as ${FILE}.` : "You have not begun any step yet.";
    if (!count) return;
    const file = new Blob([JSON.stringify(asNotebook(labs, work), null, 1)], { type: "application/x-ipynb+json" });
    make("a", { href: URL.createObjectURL(file), download: FILE }).click();
  };

  const load = async ([file]) => {
    const theirs = workIn(await file.text(), Object.values(labs.steps).flat()), own = chapter.labWork();
    const clashes = Object.keys(theirs).filter((name) => name in own && own[name] !== theirs[name]);
    if (clashes.length && !confirm(`Replace the code that you have here for ${clashes.join(", ")}?`)) return "Nothing was loaded.";
    for (const [name, code] of Object.entries(theirs)) {
      const listing = [...chapter.listings.values()].find(({ cell }) => cell.step === name);
      if (listing) listing.box.set(code);
      else if (!chapter.labEdits.save(name, name, code)) throw Error("This browser cannot save the steps of other chapters.");
    }
    return `Loaded ${counted(Object.keys(theirs).length)}.`;
  };

  const chooser = make("input", { type: "file", accept: ".ipynb", hidden: true });
  chooser.onchange = async () => {
    if (chooser.files.length) status.textContent = await load(chooser.files).catch((error) => error.message);
    chooser.value = "";
  };
  const buttons = [button("Save my labs as a notebook", save), button("Load a notebook", () => chooser.click())];
  place.after(make("div", { className: "live-bar live-saving" }, ...buttons, chooser, status));
}
