"""Where the book comes from, if the build knows, and how a stray notebook gets its library."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import nbformat

#: Colab and Binder open notebooks only from a repository, so the workflow pushes ours here.
BRANCH = "published-notebooks"

_INSTALL = """\
# Install the book's library, unless it is here already.
import importlib.util
import subprocess
import sys

if not importlib.util.find_spec("cohortbook"):
    library = "{}"
    print("Installing", library)
    command = [sys.executable, "-m", "pip", "install", "--quiet", library, "ipywidgets"]
    pip = subprocess.run(command, capture_output=True, text=True)
    if pip.returncode:
        raise RuntimeError(f"The library could not be installed.\\n{{pip.stderr}}")
    importlib.invalidate_caches()"""

_EXPLAIN = """\
# Check that the book's library is installed.
import importlib.util

if not importlib.util.find_spec("cohortbook"):
    raise RuntimeError(
        "This notebook needs the book's library, and was built without its address. "
        "Run `pip install '.[notebook]'` in a copy of the book's repository."
    )"""


@dataclass(frozen=True)
class Repository:
    """An address that git can clone, and the commit that is being built."""

    url: str
    commit: str

    @property
    def requirement(self) -> str:
        return f"git+{self.url}@{self.commit}"

    @property
    def on_github(self) -> str | None:
        """As "owner/name"."""
        found = re.fullmatch(r"https://github\.com/([^/]+/[^/]+)", self.url.removesuffix(".git"))
        return found[1] if found else None

    @property
    def pages_address(self) -> str:
        """Where GitHub Pages serves the site, or "" for a repository elsewhere."""
        if not self.on_github:
            return ""
        owner, name = self.on_github.split("/")
        host = f"{owner.lower()}.github.io"
        return f"https://{host}/" if name.lower() == host else f"https://{host}/{name}/"

    def launchers(self, path: str) -> dict[str, str]:
        """The services that can run the published notebook at `path`, with their addresses."""
        if not (name := self.on_github):
            return {}
        opening = quote(f"lab/tree/{path}", safe="")
        return {
            "Colab": f"https://colab.research.google.com/github/{name}/blob/{BRANCH}/{path}",
            "Binder": f"https://mybinder.org/v2/gh/{name}/{BRANCH}?urlpath={opening}",
        }


def find(root: Path, setting: str) -> Repository | None:
    """The repository that _config.yml names, or else the one in which GitHub is building."""
    url = setting.rstrip("/")
    if not url and (name := os.environ.get("GITHUB_REPOSITORY")):
        url = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
    if not url:
        return None
    if not re.fullmatch(r"(https?|file)://[^\s\"\\]+", url):
        raise ValueError(f"The repository's url must start with https:// or file://, not {url!r}.")
    git = subprocess.run(["git", "rev-parse", "HEAD"], cwd=root, capture_output=True, text=True)
    if git.returncode:
        raise ValueError(f"Notebooks install the commit that built them, but: {git.stderr.strip()}")
    return Repository(url, git.stdout.strip())


def theme_options(repository: Repository | None) -> dict[str, str | bool]:
    """The theme's own button is for GitHub. Any other address it would refuse."""
    name = repository and repository.on_github
    return {
        "repository_url": f"https://github.com/{name}" if name else "",
        "use_repository_button": bool(name),
    }


def install_cell(repository: Repository | None) -> nbformat.NotebookNode:
    code = _INSTALL.format(repository.requirement) if repository else _EXPLAIN
    return nbformat.v4.new_code_cell(code, metadata={"jupyter": {"source_hidden": True}})
