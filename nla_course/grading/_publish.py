"""``nla-course publish``: write the students' edition of the repository."""

import json
import re
from pathlib import Path
from urllib.parse import quote, urlsplit

from nla_course._paths import DATA, MASTERS, NOTEBOOKS, ROOT
from nla_course._storage import digest, write
from nla_course._workspace import START_PAGE, course_notebooks
from nla_course._workspace._origin import is_blank, read, stamp, to_bytes

# Marks a folder as an edition, and lists the fingerprints of the files as they were written.
_RECORD = ".nla-course-edition"
_AS_THEY_ARE = ("LICENSE", "constraints.txt", "environment.yml", "postBuild", "pyproject.toml")
_PACKAGE_FILES = {".py", ".typed", ".js", ".css", ".html", ".json", ".md"}
_NO_URL = "https://github.com/OWNER/REPOSITORY"


def publish(folder: Path, masters: Path | None, url: str | None) -> int:
    """Write or renew the edition. Files that the instructor added or edited there are left."""
    record = _read_record(folder)
    if masters and masters.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"the masters lie inside {folder}, and would be published; move them out")
    if record.get("own_labs") and not masters:
        raise ValueError(
            f"the labs in {folder} were made from your masters, so pass --masters again. "
            f"To go back to the course's labs, pass --masters {MASTERS}"
        )
    own_labs = masters is not None and masters.resolve() != MASTERS.resolve()
    address = _public_address(url or _git_remote(folder) or record.get("url") or _NO_URL)
    files = _project(address) | _notebooks(masters)
    before: dict[str, list[str]] = record.get("files", {})
    after = {name: [digest(content)] for name, content in files.items()}
    # Until the end a file may be either version, so that an interruption is not taken for an edit.
    either = {name: before.get(name, []) + after.get(name, []) for name in before | after}
    _write_record(folder, address, either, own_labs)
    for name in sorted(either):
        path = folder / name
        if path.is_file() and not _fingerprints(path) & set(either[name]):
            print(f"{name} was edited there, and is left as it is. Delete it to have it renewed.")
        elif name in files:
            write(path, files[name])
        else:
            path.unlink(missing_ok=True)
    (folder / "postBuild").chmod(0o755)
    _write_record(folder, address, after, own_labs)

    for path in sorted(folder.rglob("*.ipynb")):
        if not path.is_relative_to(folder / ".venv") and b"### BEGIN SOLUTION" in path.read_bytes():
            raise ValueError(f"{path} holds solutions; remove it before you push")
    labs = sum(name.startswith("notebooks/labs/") for name in files)
    print(f"The students' edition is in {folder}, with {labs} blank labs. Commit and push it.")
    if address == _NO_URL:
        print("Its README's links need the repository's address: run this again with --url.")
    return 0


def _read_record(folder: Path) -> dict:
    if (folder / _RECORD).is_file():
        try:
            record = json.loads((folder / _RECORD).read_bytes())
            if all(
                (folder / n).resolve().is_relative_to(folder.resolve()) for n in record["files"]
            ):
                return record
        except (ValueError, KeyError, TypeError):
            pass
        raise ValueError(f"{folder / _RECORD} is damaged; restore it, or publish to a new folder")
    if folder.is_file() or {path.name for path in folder.glob("*")} - {".git", ".DS_Store"}:
        raise ValueError(f"{folder} is neither empty nor an edition, so nothing was written to it")
    return {}


def _write_record(folder: Path, address: str, files: dict[str, list[str]], own_labs: bool) -> None:
    # The record is published, so it does not say where the masters are.
    record = {"format": 1, "url": address, "own_labs": own_labs, "files": files}
    write(folder / _RECORD, json.dumps(record, indent=0, sort_keys=True) + "\n")


def _fingerprints(path: Path) -> set[str]:
    content = path.read_bytes()
    return {digest(content), digest(content.replace(b"\r\n", b"\n"))}


def _git_remote(folder: Path) -> str | None:
    config = folder / ".git" / "config"
    text = config.read_text(encoding="utf-8", errors="replace") if config.is_file() else ""
    found = re.search(r'\[remote "origin"\][^[]*?\burl\s*=\s*((?:https?://|ssh://|\w+@)\S+)', text)
    return found and found[1]


def _public_address(url: str) -> str:
    """The address as students clone it: by HTTPS, and without a user name or token."""
    parts = urlsplit(re.sub(r"^\w+@([^:/]+):", r"ssh://\1/", url.strip()))
    path = parts.path.rstrip("/").removesuffix(".git")
    if not parts.hostname or not path:
        raise ValueError(f"{url!r} is not the address of a repository, such as {_NO_URL}")
    host = parts.hostname if parts.scheme == "ssh" else parts.netloc.rpartition("@")[2]
    return f"https://{host}{path}"


def _project(address: str) -> dict[str, bytes]:
    """Everything but the notebooks."""
    files = {name: (ROOT / name).read_bytes() for name in _AS_THEY_ARE}
    files["Makefile"] = (ROOT / "Makefile").read_bytes().partition(b"\n# For maintainers")[0]
    files[".gitignore"] = b".venv/\n__pycache__/\n.ipynb_checkpoints/\n.DS_Store\nmy-course/\n"
    files[".gitattributes"] = b"* text=auto eol=lf\ndata/** -text\n"

    on_github = address.removeprefix("https://github.com/")
    repository = f"gh/{on_github}" if on_github != address else f"git/{quote(address, safe='')}"
    binder = f"https://mybinder.org/v2/{repository}/HEAD?urlpath=lab/tree/notebooks/{START_PAGE}"
    readme = Path(__file__).with_name("edition.md").read_text(encoding="utf-8")
    files["README.md"] = readme.format(url=address, binder=binder).encode()

    package = Path(__file__).parents[1]
    for top, source in (("nla_course", package), ("data", DATA)):
        for path in filter(Path.is_file, source.rglob("*")):
            parts = path.relative_to(source).parts
            stray = any(part.startswith(".") or part == "_bundled" for part in parts)
            if not stray and (source == DATA or path.suffix in _PACKAGE_FILES):
                files["/".join([top, *parts])] = path.read_bytes()
    return files


def _notebooks(masters: Path | None) -> dict[str, bytes]:
    notebooks = {name: read(NOTEBOOKS / name) for name in course_notebooks()}
    if masters:
        import nbformat

        from nla_course.grading._masters import master_paths, read_master

        for path in master_paths(masters):
            blank = read_master(path).blank
            if not all("id" in cell for cell in blank.cells):
                raise ValueError(
                    f"the cells of {path} have no ids, which students' updates go by. Set "
                    '"nbformat_minor" to 5 in the file, then open and save it in JupyterLab'
                )
            notebooks[f"labs/{path.name}"] = json.loads(nbformat.writes(blank))
    for name, notebook in notebooks.items():
        if name.startswith("labs/") and not is_blank(notebook):
            raise ValueError(
                f"someone has worked in {NOTEBOOKS / name}, so it may hold answers. "
                "Run nla-course release --force first"
            )
        stamp(notebook)
    return {f"notebooks/{name}": to_bytes(notebook) for name, notebook in notebooks.items()}
