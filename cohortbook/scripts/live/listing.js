// A listing that the reader can edit and run.

import { CodeBox } from "./codebox.js";
import { button, hide, make } from "./dom.js";
import { Outputs } from "./outputs.js";
import { Interruption } from "./python.js";

export class Listing {
  #running = null; // the cells of the run in progress
  #outputs = null;
  #restoring = false;

  constructor(chapter, cell, root, title) {
    Object.assign(this, { chapter, cell, root, title, edits: cell.step ? chapter.labEdits : chapter.edits });
    const input = root.querySelector(".cell_input");
    this.box = new CodeBox(input.querySelector("pre"), cell.code, {
      label: `Python code of ${title}`,
      onChange: (code) => this.#keep(code),
      onRun: () => this.run(),
    });
    this.runButton = button(cell.button ?? "Run", () => this.run(), { className: "live-run", title: "Shift-Enter" });
    this.stopButton = button("Stop", () => chapter.python.stop(), { hidden: true });
    this.resetButton = button("Reset", () => this.reset(), { title: "Bring back the book's code and output" });
    this.status = make("span", { role: "status" });
    this.bar = make("div", { className: "live-bar" }, this.runButton, this.stopButton, this.resetButton, this.status);
    this.bar.append(make("span", { className: "live-title" }, title));
    input.append(this.bar);
    // A solution's stored output is its explanation, which stays.
    this.stored = root.matches(".exercise") ? null : root.querySelector(".cell_output");
  }

  get edited() {
    return this.box.code !== this.cell.code;
  }

  #keep(code) {
    const { edits, cell } = this;
    let kept = true;
    if (!this.edited) edits.remove(cell.key);
    else if (!this.#restoring) kept = edits.save(cell.key, cell.name, code);
    this.root.dispatchEvent(new Event("live-edit"));
    this.root.classList.remove("live-passed");
    this.root.classList.toggle("live-edited", this.edited);
    if (!kept) this.#tell("This browser cannot save your changes, so a reload will lose them.");
    else if (!this.#running) this.#tell(this.edited ? `Changed. Press ${this.runButton.textContent} to see what happens.` : "");
  }

  // Shows what is stored, without storing it again.
  restore(code, passed) {
    this.#restoring = true;
    this.box.set(code);
    this.#restoring = false;
    if (passed) this.#showPassed();
  }

  // It lasts until the next edit.
  #showPassed() {
    this.root.classList.replace("live-edited", "live-passed");
    this.#tell("This has passed its check.");
  }

  #tell(words) {
    if (this.status.textContent !== words) this.status.textContent = words;
  }

  // Shows these outputs in place of the stored ones, or the stored ones again.
  #display(outputs) {
    this.#outputs?.root.remove();
    this.#outputs = outputs;
    if (this.stored) this.stored.hidden = Boolean(outputs);
    if (outputs && this.stored) this.stored.after(outputs.root);
    else if (outputs) this.root.querySelector(".cell_input").after(outputs.root);
  }

  reset() {
    if (this.#running) this.chapter.python.stop();
    this.#running = null;
    hide(this.stopButton, this.runButton);
    this.box.set(this.cell.code);
    this.box.mark(null);
    this.#display(null);
    this.#tell("");
    this.chapter.announce("reset", this.cell.name);
  }

  async run() {
    const { chapter } = this, { code } = this.box, cells = chapter.cellsUpTo(this.cell.name);
    // A verdict is the value of the last line, which the reader may have deleted or written below.
    const checking = (this.cell.step || this.cell.task) && this.cell.code.split("\n").at(-1);
    if (checking && !code.trimEnd().endsWith(checking)) cells.at(-1).code += `\n${checking}`;
    if (JSON.stringify(cells) === JSON.stringify(this.#running)) return;
    if (this.#running) chapter.python.stop(); // the reader has mended a run that would not end
    this.#running = cells;
    this.stopButton.hidden = false;
    for (const listing of chapter.listings.values()) listing.box.mark(null);

    const outputs = new Outputs(chapter), show = () => this.#outputs === outputs || this.#display(outputs);
    const onOutput = (output) => {
      show();
      outputs.add(output, cells);
      if (output.kind === "verdict" && output.right && code === this.box.code) {
        this.edits.save(this.cell.key, this.cell.name, code, true);
        this.#showPassed();
      }
    };
    let words;
    try {
      const request = () => ({ cells, work: chapter.labWork() });
      const reply = await chapter.python.ask(request, { onStatus: (status) => this.#tell(status), onOutput });
      const earlier = chapter.editedAmong(cells, reply.used);
      show();
      outputs.conclude(reply, this.cell.name, Boolean(earlier) || cells.at(-1).code !== this.cell.code);
      words = reply.error ? "It ended with an error." : outputs.root.firstChild ? "Done." : "Done. It printed nothing.";
      if (!reply.error && this.cell.starts) words = "The figure below shows the run.";
      if (earlier && !this.cell.step) words += ` It used your changes to ${earlier}.`;
      if (!reply.error) chapter.announce("ran", this.cell.name);
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      words = error.message;
    }
    if (this.#running !== cells) return; // a later run, or Reset, has taken over
    this.#running = null;
    hide(this.stopButton, this.runButton);
    this.#tell(words);
  }
}
