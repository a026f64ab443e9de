// What pdf.py does in the browser: `forPaper` in each built page, and the rest in the joined book.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const PAPER_WIDTH = 780; // as in paper.css

// A run's start shows little. Stop a player of several phases early on, where the phases can
// still be told apart, and any other at its end.
function freeze(figure) {
  const { stage } = figure.explorer, { timeline } = stage;
  figure.style.width = `${PAPER_WIDTH}px`;
  stage.pause(() => {
    if (timeline?.phases.length > 1) stage.goTo(...timeline.first);
    else if (timeline) stage.goTo(Infinity, 0);
  });
  figure.style.width = "";
  for (const part of all(".cl-still, .sliders, .cl-player, .cl-tools, .cl-tip, label", figure)) part.remove();
}

// Paper cannot fold. What a fold holds is printed, under the fold's title if it has one.
function unfold(fold, title = fold.querySelector("summary").textContent.trim()) {
  fold.querySelector("summary").remove();
  const box = Object.assign(document.createElement("div"), { className: "unfolded" });
  if (title) box.append(Object.assign(document.createElement("p"), { className: "fold-title", textContent: title }));
  box.append(...fold.childNodes);
  fold.replaceWith(box);
}

// Each exercise leaves a pointer to its hint and solution, which are returned.
function takeSolutions(article) {
  const titles = all("#exercises > p > strong:first-child", article).filter((bold) => /^\d+\. /.test(bold.textContent));
  return all(".cell.exercise", article).map((cell, k) => {
    const pointer = document.createElement("p"), id = `solution-${k + 1}`;
    pointer.className = "to-solution";
    pointer.id = `exercise-${k + 1}`;
    pointer.innerHTML = `<a href="#${id}">Solution on page <i data-page></i></a>`;
    cell.id = id;
    cell.insertAdjacentHTML("afterbegin", `<p class="fold-title"><a href="#${pointer.id}"></a></p>`);
    cell.querySelector("a").textContent = titles[k].textContent;
    for (const hint of all(".hint", cell)) {
      hint.querySelector("p").insertAdjacentHTML("afterbegin", "<em>Hint.</em> ");
      unfold(hint, "");
    }
    unfold(cell.querySelector("details.hide"), "");
    cell.before(pointer);
    return cell;
  });
}

// Every id gets its page's name, and links between pages become links within the one document.
function relink(article, name) {
  for (const target of all("[id]:not(svg *)", article)) target.id = `${name}--${target.id}`;
  for (const image of all("img", article)) image.setAttribute("src", image.src);
  for (const link of all("a[href]", article)) {
    const url = new URL(link.href), page = url.pathname.match(/\/book\/([\w-]+)\.html$/)?.[1];
    if (url.protocol !== "file:") continue;
    if (page) link.setAttribute("href", `#${page}${url.hash.replace("#", "--")}`);
    else link.replaceWith(...link.childNodes);
  }
}

export function forPaper(name) {
  const article = document.querySelector("article.bd-article");
  all(".explorer", article).forEach(freeze);
  const screenOnly = "script, .headerlink, .copybtn, .take-away, .cl-tools, .live-note, .task, .toctree-wrapper, .tag_hide-input > details";
  for (const part of all(screenOnly, article)) part.remove();
  const solutions = takeSolutions(article);
  for (const fold of all("details", article)) unfold(fold);
  relink(article, name);
  const styles = all("style", article), shared = all("link[rel=stylesheet], script[src*=mathjax]");
  for (const part of [...solutions, ...styles]) part.remove();
  for (const part of shared) part.href ? part.setAttribute("href", part.href) : part.setAttribute("src", part.src);
  const mathsSettings = all("script").filter((script) => script.text.startsWith("window.MathJax"));
  const markup = (parts) => parts.map((part) => part.outerHTML);
  return {
    head: markup([...mathsSettings, ...shared, ...styles]),
    article: article.innerHTML,
    solutions: markup(solutions).join(""),
  };
}

// Set the formulas, shrink whatever a screen would scroll sideways, and keep short things whole.
export async function typeset() {
  await window.MathJax?.startup.promise;
  await document.fonts.ready;
  const boxes = all(".book-table, .pst-scrollable-table-container, .output.text_html:has(table), div.math mjx-container");
  const shares = boxes.map((box) => box.clientWidth / box.scrollWidth);
  boxes.forEach((box, k) => shares[k] < 1 && (box.style.zoom = 0.98 * shares[k]));
  const short = all(".cell_input, .output.stream, div.highlight, table").filter((box) => box.offsetHeight < 300);
  for (const box of short) box.classList.add("short");
}

export function numberPages(numbers) {
  for (const place of all("[data-page]")) place.textContent = numbers[place.closest("a").hash.slice(1)];
}
