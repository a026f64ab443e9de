// An exercise that asks for a function gets a listing in which to write and check it.

import { make } from "./dom.js";

// Puts the listing's cells into `cells`, ahead of the solution that asks. exercises.py gives the code.
export function addTasks(cells) {
  document.querySelectorAll("p.task[data-blank]").forEach((prompt) => {
    const { blank, checker, function: wanted } = prompt.dataset, solution = prompt.closest(".cell");
    const name = `task-${wanted}`;
    const listing = { name, code: blank, key: name, task: true, title: `your ${wanted}`, button: "Check" };
    cells.splice(cells.findIndex((cell) => `cell-${cell.name}` === solution.id), 0, { name: `${name}-checker`, code: checker }, listing);
    const code = make("div", { className: "highlight-ipython3" }, make("div", { className: "highlight" }, make("pre", {}, blank)));
    solution.before(make("div", { className: "cell container live-task", id: `cell-${name}` }, make("div", { className: "cell_input container" }, code)));
    prompt.remove();
  });
}
