"""JavaScript modules in a form that needs no server.

A notebook has no files for a browser to fetch, and a page that is opened from disk may import none.
Both may import a data: URL.
"""

import re
from pathlib import Path
from urllib.parse import quote

SCRIPTS = Path(__file__).parent / "scripts"

_IMPORTED = re.compile(r'(?<= from ")\.[^"]+(?=";$)', re.MULTILINE)
_UNESCAPED = " !$&'()*+,/:;=>?@[]^`{|}"  # harmless in a URL, within "quotes" in a <script>


def data_url(path: Path) -> str:
    """The module at `path`, in which each imported module's name is replaced by its own URL.

    Imports must be static, relative and without cycles. A module that two others import is written
    twice, but runs once, since a browser knows a module by its URL.
    """
    path = path.resolve()
    source = _IMPORTED.sub(lambda name: data_url(path.parent / name[0]), path.read_text("utf-8"))
    source += f"//# sourceURL={path.parent.name}/{path.name}"  # its name in a traceback
    return f"data:text/javascript,{quote(source, safe=_UNESCAPED)}"
