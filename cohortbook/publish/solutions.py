"""An exercise on the page: its boxes, then its hint, then its solution with the working first."""

from docutils import nodes

from cohortbook.publish import sheets


def _is_before_the_solution(output: nodes.Node) -> bool:
    openings = ('<form class="task"', '<p class="task"', '<details class="hint"')
    return isinstance(output, nodes.raw) and output.astext().startswith(openings)


def arrange(doctree: nodes.document) -> list[nodes.Element]:
    """Rearrange the page's solution cells, and return them."""
    cells = []
    for cell in list(doctree.findall(nodes.container)):
        listing = cell.next_node(nodes.literal_block) if "cell" in cell["classes"] else None
        if listing is None or not listing.astext().startswith(sheets.SOLUTION):
            continue
        if "tag_hide-cell" not in cell["classes"]:
            raise ValueError(f"This solution needs the tag hide-cell:\n{listing.astext()}")
        fold = cell[0]
        code = listing.parent
        prompts = list(fold.findall(_is_before_the_solution))
        for prompt in prompts:
            prompt.parent.remove(prompt)
            prompt["classes"] = []  # it is no longer an output
        prompts.sort(key=lambda prompt: prompt.astext().startswith("<details"))
        cell[:0] = prompts
        cell["classes"].append("exercise")

        listing.rawsource = sheets.working(listing.astext())
        listing[:] = [nodes.Text(listing.rawsource)]  # Sphinx highlights only if the two agree
        fold.remove(code)
        if listing.rawsource:
            fold.append(code)
        cells.append(cell)
    return cells
