"""How the build talks to its kernels.

Jupyter picks free TCP ports, lets them go, and only then starts the kernel that is to bind them.
Kernels that start side by side sometimes pick the same one. A socket file of its own cannot clash.
"""

import atexit
import shutil
import sys
import tempfile
import uuid
from typing import Any

import zmq
from jupyter_client.manager import KernelManager


def use_socket_files() -> None:
    """Do so for every kernel that this process starts, where the system has such sockets."""
    if not zmq.has("ipc") or sys.platform == "win32":
        return
    folder = tempfile.mkdtemp(prefix="kernels-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    create = KernelManager.__init__

    # Neither nbval nor MyST-NB lets its caller configure the manager that it creates.
    def create_with_socket_file(manager: KernelManager, *arguments: Any, **settings: Any) -> None:
        own = {"transport": "ipc", "ip": f"{folder}/{uuid.uuid4().hex[:8]}"}
        create(manager, *arguments, **own | settings)

    KernelManager.__init__ = create_with_socket_file  # type: ignore[method-assign,assignment]
