"""Turn a notebook into a page of the book: its explorers and exercises become HTML."""

import json
import math
import re
from html import escape
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import nbformat

from nla_course.practice.machinery import Question
from nla_course.practice.machinery._text import as_html
from tools.site import formulas, lite
from tools.site.recording import Record


def _prose(markdown: str) -> str:
    """An exercise's text, with its formulas marked as Sphinx marks them for MathJax."""

    def mark(found: re.Match[str]) -> str:
        if found["block"]:
            return rf'<span class="math block">\[{found["block"]}\]</span>'
        return rf'<span class="math">\({found["inline"]}\)</span>'

    return re.sub(
        r"\$\$(?P<block>.+?)\$\$|\$(?P<inline>.+?)\$", mark, as_html(markdown), flags=re.S
    )


def _breakable(formula: str) -> str:
    """One formula for each matrix, so that a narrow screen can break the line."""
    return r"$ $\displaystyle ".join(formulas.pieces(formula))


def _held(output: dict[str, Any]) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        about = output["metadata"].get("image/png", {})
        size = f' width="{about["width"]}"' if "width" in about else ""
        alt = escape(about.get("alt", "The figure that this cell draws."))
        return f'<img alt="{alt}"{size} src="data:image/png;base64,{data["image/png"]}">'
    if "text/html" in data:
        return str(data["text/html"])
    if text := data.get("text/latex") or data.get("text/markdown"):
        return f'<div class="nla-formulas">{_prose(_breakable(text))}</div>'
    return f'<pre tabindex="0">{escape(output.get("text") or data["text/plain"])}</pre>'


def _question(question: Question, result: str) -> str:
    buttons, replies = [], []
    for letter, option in zip(ascii_uppercase, question.options, strict=False):
        words = f"<b>{letter}</b>{_prose(option.text)}"
        buttons.append(f'<button type="button" class="nla-option">{words}</button>')
        verdict = f"✓ {letter} is right." if option.right else f"✗ Not {letter}."
        replies.append(("right" if option.right else "wrong", f"**{verdict}** {option.reply}"))
        if option.right:
            answer = f"**The answer is {letter}.** {option.reply}"
    templates = "".join(
        f'<template><div class="nla-reply {kind}">{_prose(words)}</div></template>'
        for kind, words in [*replies, ("", answer)]
    )
    held = f'<details class="nla-held"><summary>The result</summary>{result}</details>'
    return (
        f'<div class="nla-question">{_prose(f"**Question.** {question.text}")}{"".join(buttons)}'
        f'<button type="button" class="nla-skip" hidden>Skip</button>'
        f'<div role="status"></div>{templates}</div>{held if result else ""}'
    )


def _problem(variants: list[tuple[str, str]], link: str) -> str:
    first, *others = (
        f"{_prose(f'**Problem.** {question}')}"
        f"<details><summary>Solution</summary>{_prose(solution)}</details>"
        for question, solution in variants
    )
    templates = "".join(f"<template>{variant}</template>" for variant in [*others, first])
    return (
        f'<div class="nla-problem"><div aria-live="polite">{first}</div>{templates}'
        '<button type="button" hidden>Another</button>'
        f"{_note('To have your own answer checked', link)}</div>"
    )


def _explorer(described: dict[str, Any], root: str, link: str) -> str:
    folder, still = f"{root}_frames/{described['folder']}/", described["still"]
    picture = f'<img src="{folder}still.png" width="{still["width"]}" alt="{escape(still["alt"])}">'
    if not described["inputs"] and not described["setups"][0]["controls"]:
        return picture + _note("This explorer needs Python. To use it", link)
    data = json.dumps(described | {"folder": folder}, ensure_ascii=False, separators=(",", ":"))
    script = '<script type="application/json">{}</script>'.format(data.replace("<", r"\u003c"))
    if described["needsPython"]:
        note = _note("For your own numbers or files", link)
    else:
        note = "" if _is_whole(described) else _note("For every position", link)
    return f'<div class="nla-explorer">{picture}{script}{note}</div>'


def _is_whole(described: dict[str, Any]) -> bool:
    """Whether each combination of the explorer's inputs and controls has its frame."""
    grids = [(described["setups"], described["inputs"])]
    grids += [(setup["frames"], setup["controls"]) for setup in described["setups"]]
    return all(len(kept) == math.prod(len(x["texts"]) for x in axes) for kept, axes in grids)


def _note(purpose: str, link: str) -> str:
    return f'<p class="run-live">{purpose}, {link}.</p>'


def live_html(record: Record, root: str, link: str) -> str:
    """What stands in place of a cell's outputs. `root` leads from the page to the site's root."""
    if "problem" in record:
        return _problem(record["problem"], link)
    if "task" in record:
        return _note("To write this function and have it checked", link)
    result = "".join(map(_held, record.get("held", [])))
    if "explorer" in record:
        result = _explorer(record["explorer"], root, link)
    return _question(record["question"], result) if "question" in record else result


def _keep_outputs(cell: Any, link: str) -> None:
    """Give the committed pictures their size and alternative text."""
    for output in list(cell.get("outputs", [])):
        if formula := output.get("data", {}).pop("text/latex", None):
            output.data["text/markdown"] = _breakable(formula)
        if picture := output.get("metadata", {}).pop("image/png", None):
            image = {"alt": picture["alt"], "width": f"{picture['width']}px"}
            cell.metadata["mystnb"] = {"image": image}
            if picture["alt"].startswith("Explorer:"):
                cell.outputs.append(_html_output(_note("To move the controls", link)))


def _html_output(html: str) -> Any:
    return nbformat.v4.new_output("display_data", {"text/html": html})


def adapt(path: Path, name: str, records: dict[str, Record], browser_edition: bool) -> None:
    """Rewrite a copy of the notebook `name` as the source of its page."""
    root = "../" * (1 + name.count("/"))
    if browser_edition:
        link = f'<a href="{root}{lite.address(name)}">run this notebook in your browser</a>'
    else:
        link = f'<a href="{root}index.html#start">start the course</a> and run <code>{name}</code>'
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.id not in records:
            _keep_outputs(cell, link)
            continue
        printed = [output for output in cell.outputs if output.output_type == "stream"]
        cell.outputs = [*printed, _html_output(live_html(records[cell.id], root, link))]
        if re.fullmatch(r"practice\.(problem|question)\(.*", cell.source):
            cell.metadata.setdefault("tags", []).append("remove-input")
        if "task" in records[cell.id]:
            cell.metadata.setdefault("tags", []).append("task")  # for course.css
    if browser_edition:
        notebook.cells[0].source = _invite(notebook.cells[0].source, link)
    nbformat.write(notebook, path)


def front_page(readme: str, browser_edition: bool) -> str:
    """The README as the book's first page."""
    link = f'<a href="{lite.address()}">run the course in your browser</a>'
    return _invite(readme, link) if browser_edition else readme


def _invite(markdown: str, link: str) -> str:
    title, _, rest = markdown.partition("\n")
    return f"{title}\n\n{_note('To edit the code', link)}\n\n{rest}"
