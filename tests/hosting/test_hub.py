"""The blocks of docs/jupyterhub.md, run on a real hub on loopback.

The accounts and the installation exist only in a private mount namespace, over a copy of /etc.
"""

import csv
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tests.hosting.serving import free_ports, serving
from tools.browser import browser_page
from tools.jupyterlab import PATIENCE, explorers, run_all
from tools.notebooks import NOTEBOOKS, ROOT

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs/jupyterhub.md").read_text(encoding="utf-8")
INSTALL, START, RELEASE, FETCH, SUBMIT, GRADE, RETURN, READ = re.findall(
    r"```sh\n(.*?)```", PAGE, re.S
)
NBGRADER_CONFIG, HUB_CONFIG = re.findall(r"```python\n(.*?)```", PAGE, re.S)
LAB, PASSWORD = "lab2_givens_qr.ipynb", "only-for-this-test"


class Machine:
    """Runs commands in the namespace that the process `pid` holds open."""

    def __init__(self, pid):
        self.enter = ["nsenter", f"--target={pid}", "--mount", f"--wd={ROOT}"]
        self.root = Path(f"/proc/{pid}/root")

    def run(self, script, user=None):
        command = ["bash", "-euc", script]
        if user:
            variables = [f"HOME=/srv/home/{user}", f"USER={user}", "LANG=C.UTF-8"]
            variables += ["PATH=/srv/nla-course/venv/bin:/usr/bin:/bin"]
            command = ["runuser", "-u", user, "--", "env", "-i", "-C", "/", *variables, *command]
        done = subprocess.run([*self.enter, *command], capture_output=True, text=True)
        assert done.returncode == 0, f"{script}\n{done.stdout}\n{done.stderr}"
        return done.stdout


@pytest.fixture
def machine(tmp_path):
    if os.geteuid() != 0 or not Path("/usr/bin/python3").exists() or not shutil.which("npm"):
        pytest.skip("a hub with separate accounts needs root, npm, and a Python in /usr/bin")
    mounts = "cp -a /etc etc; mount --bind etc /etc; "
    for top in ("srv", "var/log"):
        (tmp_path / top).mkdir(parents=True, mode=0o755)
        mounts += f"mount --bind {top} /{top}; "
    command = ["unshare", "--mount", "sh", "-euc", f"{mounts} echo mounted; exec sleep infinity"]
    with serving(command, tmp_path / "mounts.log", "mounted", cwd=tmp_path) as holder:
        machine = Machine(holder.pid)
        for user in ("teacher", "student1", "student.2"):
            machine.run(
                f"mkdir -p /srv/home; useradd -m -b /srv/home {user}; chmod 700 ~{user};"
                f"echo {user}:{PASSWORD} | chpasswd"
            )
        yield machine
    shutil.rmtree(tmp_path / "etc")


def move_a_slider(url, user):
    with browser_page() as page:
        page.set_default_timeout(PATIENCE)
        page.goto(f"{url}/hub/login")
        page.locator("#username_input").fill(user)
        page.locator("#password_input").fill(PASSWORD)
        page.locator("#login_submit").click()
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )
        assert f"/user/{user}/" in page.url
        run_all(page)
        explorer = explorers(page).locator("visible=true").first
        before = explorer.get_by_role("status").first.inner_text()
        explorer.get_by_role("slider").first.press("ArrowRight")
        expect(explorer.get_by_role("status").first).not_to_have_text(before, timeout=PATIENCE)


def test_a_lab_from_release_to_feedback(machine, chromium, tmp_path):
    machine.run(INSTALL)
    public, api, hub = free_ports(3)
    (machine.root / "etc/jupyter").mkdir(exist_ok=True)
    (machine.root / "etc/jupyter/nbgrader_config.py").write_text(NBGRADER_CONFIG)
    (machine.root / "srv/nla-course/hub/jupyterhub_config.py").write_text(
        HUB_CONFIG.replace(":8000", f":{public}")
        + f"c.JupyterHub.hub_port = {hub}\n"
        + f"c.ConfigurableHTTPProxy.api_url = 'http://127.0.0.1:{api}'\n"
        + "c.Spawner.args += ['--LabApp.expose_app_in_browser=True', '--LabApp.news_url=None',"
        + " '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',"
        + " '--LabApp.extension_manager=readonly']\n"
    )
    start = [*machine.enter, "bash", "-c", START.replace("&& ", "&& exec ")]
    with serving(start, tmp_path / "hub.log", "JupyterHub is now running") as process:
        machine.run(RELEASE, "teacher")
        for student in ("student1", "student.2"):
            machine.run(FETCH, student)
            move_a_slider(f"http://127.0.0.1:{public}", student)
        for child in process.children():
            if child.uids().real != 0:
                print(f"A student's server: {child.memory_info().rss / 1e6:.0f} MB")

    answers = {c.id: c.source for c in nbformat.read(NOTEBOOKS / "solutions" / LAB, 4).cells}
    for student, steps in (("student1", answers), ("student.2", ["rotation", "rotate"])):
        path = machine.root / "srv/home" / student / "lab2" / LAB
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            if cell.id in steps and cell.metadata.get("nbgrader", {}).get("solution"):
                cell.source = answers[cell.id]
        nbformat.write(notebook, path)
        machine.run(SUBMIT, student)

    machine.run(GRADE, "teacher")
    with (machine.root / "srv/home/teacher/grades/lab2/grades.csv").open(encoding="utf-8-sig") as f:
        scores = {row["student"]: float(row["auto_score"]) for row in csv.DictReader(f)}
    assert scores == {"student1": 20, "student.2": 6}

    machine.run(RETURN, "teacher")
    for student, other in (("student1", "student.2"), ("student.2", "student1")):
        machine.run(READ, student)
        page = machine.run("cat ~/lab2/feedback/*/*.html", student)
        assert student in page
        assert other not in page

    # The second student has no answer to this step, and must not find anyone else's.
    answer = answers["add_row"].partition("BEGIN SOLUTION")[2]
    line = shlex.quote(max(answer.splitlines(), key=len).strip())
    search = f"grep -rlsF --include='*.ipynb' {line} /srv || true"
    assert "masters" in machine.run(search, "teacher")
    assert machine.run(search, "student.2") == ""
