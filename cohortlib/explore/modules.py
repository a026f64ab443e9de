"""Joins JavaScript modules into a classic script, which needs neither a server nor npm.

A notebook has no files for a browser to fetch, and a page that is opened from disk may import none.
Both may import data: URLs, but an explorer would then start only after the page's formulas are set.

Only these forms are understood, each at the start of a line, and without cycles:

    import { one, other } from "./relative/path.js";
    export function one      (or async function, class, or const with one name)
"""

import re
from pathlib import Path

SCRIPTS = Path(__file__).parent / "scripts"

_IMPORT = re.compile(r'^import (\{[\w\s,]+\}) from "(\.[^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:function|async function|class|const) (\w+))", re.MULTILINE)


def bundle(entry: Path) -> str:
    """An expression that runs each module once, in its own scope, and gives `entry`'s exports."""
    variables: dict[Path, str] = {}
    statements = ['"use strict";']

    def include(path: Path) -> str:
        """Returns the name of the variable that holds the module's exports."""
        path = path.resolve()
        if path not in variables:
            source = path.read_text("utf-8")
            exports = ", ".join(_EXPORT.findall(source))
            body = _EXPORT.sub("", source)
            body = _IMPORT.sub(lambda m: f"const {m[1]} = {include(path.parent / m[2])};", body)
            name = variables[path] = f"$module{len(variables)}"
            statements.append(f"const {name} = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();")
        return variables[path]

    result = include(entry)
    return "\n".join(["(() => {", *statements, f"return {result};", "})()"])
