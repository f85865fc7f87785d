"""The pieces from which the widgets of questions and problems are put together."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from nla_course.explorers.toolkit._pictures import WIDGET_VIEW, Bundle
from nla_course.explorers.toolkit._plot import WIDTH
from nla_course.practice.machinery._text import as_html

# Text takes the theme's colour and tints are translucent, so both themes can show them.
RIGHT, WRONG, NEUTRAL = "0, 158, 115", "213, 94, 0", "136, 136, 136"
_PROSE = "font-size: var(--jp-content-font-size1, 14px); line-height: 1.5; overflow-x: auto"


def prose(markdown: str) -> str:
    return f'<div style="{_PROSE}; overflow-y: hidden">{as_html(markdown)}</div>'


def reply(markdown: str, rgb: str) -> str:
    # A widget replaces its whole content, and an alert is the one live region that screen readers
    # announce when it arrives together with its text.
    look = f"border-left: 5px solid rgb({rgb}); background: rgba({rgb}, 0.12); padding: 2px 12px"
    return f'<div role="alert" style="{look}">{prose(markdown)}</div>'


def button(label: str, action: Callable[[], None], tooltip: str = "") -> Any:
    layout = {"width": "auto", "min_width": "36px", "flex": "none", "margin": "2px 8px 2px 0"}
    made = widgets.Button(description=label, tooltip=tooltip, layout=layout)
    made.on_click(lambda _: action())
    return made


def row(*children: Any, wrap: bool = True) -> Any:
    flow = "row wrap" if wrap else "row nowrap"
    return widgets.Box(children, layout={"flex_flow": flow, "align_items": "center"})


def card(children: Sequence[Any], css_class: str) -> Any:
    border = "1px solid var(--jp-border-color1, #bbb)"
    layout = {"max_width": f"{WIDTH}px", "border": border, "padding": "4px 10px 6px"}
    return widgets.VBox(children, layout=layout).add_class(css_class)


def bundle(widget: Any, markdown: str) -> Bundle:
    """The widget where a kernel runs, and the text where none does."""
    view = widget._repr_mimebundle_()[WIDGET_VIEW]
    return {"text/plain": markdown, "text/markdown": markdown, WIDGET_VIEW: view}, {}
