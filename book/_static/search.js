// Sphinx's search, made to find numbers and to quote only prose.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const { _parseQuery: parse, htmlToText: toText } = Search;

  Search._parseQuery = (query) => {
    const number = /(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?!\w)/g;
    const [, terms, excluded, highlighted, objects] = parse(query.replace(number, " "));
    for (const written of query.match(number) ?? []) {
      terms.add(written.replaceAll(",", ""));
      highlighted.add(written);
    }
    return [query, terms, excluded, highlighted, objects];
  };

  // Most of TeX's symbols have the same names in HTML. Other commands are dropped.
  const symbol = (_, name) => {
    const entity = new DOMParser().parseFromString(`&${name};`, "text/html").body.textContent;
    return entity.endsWith(";") ? "" : entity;
  };

  Search.htmlToText = (markup, anchor) => {
    const page = new DOMParser().parseFromString(markup, "text/html");
    const furniture =
      ".cell_input, .highlight, div.math, svg, summary, .task, .take-away, .sliders, .cl-heading," +
      ".bd-header-article, .onlyprint, .bd-sidebar-secondary, footer";
    for (const part of page.querySelectorAll(furniture)) part.remove();
    for (const formula of page.querySelectorAll(".math"))
      formula.textContent = formula.textContent.replace(/\\([a-z]+)/gi, symbol).replace(/\\.|[{}]/g, "");
    for (const cell of page.querySelectorAll("td, th, p")) cell.append(" ");
    return toText(page.body.innerHTML, anchor).replace(/\s+/g, " ");
  };
});
