"""Serve the built book to this computer alone, so that its pages can run Python."""

import argparse
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

#: A browser keeps a reader's edits by address, so the port must be the same every time.
PORT = 8421


class _Handler(SimpleHTTPRequestHandler):
    # Windows looks these up in its registry, which often has them wrong.
    extensions_map = {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
    }

    def log_message(self, *_: Any) -> None:
        pass

    def handle(self) -> None:
        with suppress(ConnectionError):  # Stop cuts a download short
            super().handle()


@contextmanager
def serving(folder: Path, port: int = 0) -> Iterator[str]:
    """Gives the folder's address. Port 0 is any that is free."""
    with ThreadingHTTPServer(
        ("127.0.0.1", port), partial(_Handler, directory=str(folder))
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=PORT)
    port = parser.parse_args().port
    site = Path("_build/html")
    if not (site / "index.html").exists():
        sys.exit("The book is not built. Run `make book` first.")
    try:
        with serving(site, port) as address, suppress(KeyboardInterrupt):
            print(f"The book is at {address}. Press Ctrl-C to stop.", flush=True)
            webbrowser.open(address)
            threading.Event().wait()
    except OSError as error:
        sys.exit(
            f"Port {port} cannot be used ({error.strerror}). Try `make serve PORT={port + 1}`."
        )


if __name__ == "__main__":
    main()
