"""``nla-course formgrader``: serve nbgrader's Formgrader on a graded folder."""

import contextlib
import os
from pathlib import Path
from urllib.parse import quote

from jupyter_server.serverapp import ServerApp

from nla_course.grading.records._folder import graded_settings
from nla_course.grading.records._gradebook import open_graded
from nla_course.grading.reports._pages import write_reports


def mark(out: Path, port: int | None, *, open_browser: bool) -> int:
    """Serve until Ctrl-C, on the loopback address and with a token; then update the reports."""
    settings = graded_settings(out)
    page = quote(f"/formgrader/gradebook/{settings.lab}/{Path(settings.master).stem}")
    options = ["-y", "--ip=127.0.0.1", f"--ServerApp.root_dir={out.resolve()}"]
    options += [f"--ServerApp.default_url={page}", f"--ServerApp.open_browser={open_browser}"]
    # Formgrader's handlers would tie the login cookie to the first page, locking out its own API.
    options.append("--IdentityProvider.cookie_options=path=/")
    if port is not None:
        options.append(f"--port={port}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")

    print("Marks are saved as you go. Press Ctrl-C here when you are done.", flush=True)
    with contextlib.chdir(out):  # nbgrader reads its configuration from the current folder.
        server = ServerApp.instance()
        server.initialize(options)
        # Every page looks for nbgrader's exchange, which is not used here, and calls that critical.
        server.log.addFilter(lambda entry: "Unwritable directory" not in entry.getMessage())
        server.start()

    with open_graded(out) as (folder, book):
        write_reports(folder, book)
    return 0
