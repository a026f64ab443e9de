"""The files that other services read follow those services' schemas."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("schema", "path"),
    [("github-workflows", ".github/workflows/book.yml"), ("citation-file-format", "CITATION.cff")],
)
def test_a_file_follows_its_schema(root, schema, path):
    command = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        f"vendor.{schema}",
        path,
    ]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
