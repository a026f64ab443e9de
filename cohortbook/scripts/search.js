// Sphinx's search, made to find numbers, to lead to a section, and to quote only prose.
/* global Search, Stemmer -- Sphinx's own, on its page of results */

function stems(text) {
  const stemmer = new Stemmer();
  return text.toLowerCase().match(/\d+\.\d+|[\p{L}\d]+/gu)?.map((word) => stemmer.stemWord(word)) ?? [];
}

const withNumbers = (parse) => (query) => {
  const number = /(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?!\w)/g;
  const [, terms, excluded, highlighted, objects] = parse(query.replace(number, " "));
  for (const written of query.match(number) ?? []) {
    terms.add(written.replaceAll(",", ""));
    highlighted.add(written);
  }
  return [query, terms, excluded, highlighted, objects];
};

// Headings that have every word come first, the closest at the top, in place of their whole pages.
// A result is [page, title, anchor, description, score, file], and the best is the last.
const withHeadings = (perform) => (query, terms, excluded, ...rest) => {
  const { alltitles, docnames, filenames, titles } = Search._index, found = perform(query, terms, excluded, ...rest), headings = [];
  for (const [heading, places] of Object.entries(alltitles)) {
    const words = stems(heading);
    if (!terms.size || ![...terms].every((term) => words.includes(term))) continue;
    for (const [file, id] of places) {
      const title = id ? `${titles[file]} > ${heading}` : heading;
      headings.push([docnames[file], title, id ? `#${id}` : "", null, 15 + (10 * terms.size) / words.length, filenames[file]]);
    }
  }
  const others = found.filter(([page, , anchor]) => !headings.some((h) => h[0] === page && (!anchor || h[2] === anchor)));
  return [...others, ...headings.reverse()].sort((a, b) => a[4] - b[4]);
};

// The section whose own text has most of the rarest word, unless the page's title has them all.
function bestSection(markup, terms) {
  const page = prose(markup), roots = [...terms].map((term) => term.replace(/i$/, "")); // "penalty" has the stem "penalti"
  const count = (part) => Math.min(...roots.map((root) => part.textContent.toLowerCase().replaceAll(",", "").split(root).length - 1));
  if (count(page.querySelector("article h1")) > 0) return "";
  const sections = [...page.querySelectorAll("article section section[id]")];
  for (const section of sections) section.remove(); // from its parent's text
  const counts = sections.map(count), most = Math.max(0, ...counts);
  return most ? `#${sections[counts.indexOf(most)].id}` : "";
}

const withSection = (summarise) => (markup, terms, anchor) => {
  const place = anchor || bestSection(markup, terms), summary = summarise(markup, terms, place);
  // By then Sphinx has put the summary beside its link.
  queueMicrotask(() => {
    const link = summary?.parentElement.querySelector("a");
    if (link && !anchor) link.setAttribute("href", link.getAttribute("href") + place);
  });
  return summary;
};

// Most of TeX's symbols have the same names in HTML. Other commands are dropped.
const symbol = (_, name) => {
  const entity = new DOMParser().parseFromString(`&${name};`, "text/html").body.textContent;
  return entity.endsWith(";") ? "" : entity;
};

function prose(markup) {
  const page = new DOMParser().parseFromString(markup, "text/html");
  const notProse =
    "script, style, .cell_input, .highlight, div.math, svg, summary, .task, .take-away, .sliders, .cl-heading," +
    ".bd-header-article, .onlyprint, .bd-sidebar-secondary, footer";
  for (const part of page.querySelectorAll(notProse)) part.remove();
  for (const formula of page.querySelectorAll(".math"))
    formula.textContent = formula.textContent.replace(/\\([a-z]+)/gi, symbol).replace(/\\.|[{}]/g, "");
  for (const cell of page.querySelectorAll("td, th, p")) cell.append(" ");
  return page;
}

const withProseOnly = (toText) => (markup, anchor) => toText(prose(markup).body.innerHTML, anchor).replace(/\s+/g, " ");

// Sphinx searches at DOMContentLoaded, so this must be called before then.
export function improveSearch() {
  if (typeof Search === "undefined") return;
  Search._parseQuery = withNumbers(Search._parseQuery);
  Search._performSearch = withHeadings(Search._performSearch);
  Search.makeSearchSummary = withSection(Search.makeSearchSummary);
  Search.htmlToText = withProseOnly(Search.htmlToText);
}
