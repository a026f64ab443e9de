"""GitHub's runners no longer have Node 20."""

import re

FIRST_ON_NODE_24 = {
    "checkout": 5,
    "setup-python": 6,
    "upload-artifact": 6,
    "download-artifact": 7,
    "upload-pages-artifact": 5,
    "deploy-pages": 5,
}


def test_every_action_runs_on_node_24(root):
    workflow = (root / ".github/workflows/book.yml").read_text()
    used = re.findall(r"uses: actions/([\w-]+)@v(\d+)", workflow)
    assert 0 < len(used) == workflow.count("uses:")
    assert [name for name, major in used if int(major) < FIRST_ON_NODE_24[name]] == []
