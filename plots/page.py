"""The parts of a self-contained HTML page. Every function escapes the text that it is given."""

import base64
import hashlib
from collections.abc import Sequence
from html import escape

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 1100px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h2 { margin-top: 2em; border-bottom: 1px solid #ddd }
figure { margin: 2em 0 } img { max-width: 100%; zoom: 0.7 } figcaption { color: #555 }
.warning { background: #fff4d6; border-left: 4px solid #e69f00; padding: 0.4em 0.7em }
.scroll { overflow-x: auto } summary { cursor: pointer }
table { border-collapse: collapse; margin: 0.5em 0; font-variant-numeric: tabular-nums }
th, td { padding: 0.2em 0.7em; border-bottom: 1px solid #e4e4e4; text-align: right;
         white-space: nowrap }
th:first-child, td:first-child, .words th, .words td { text-align: left }
.words td { white-space: normal }
th button { font: inherit; border: 0; padding: 0; background: none; cursor: pointer }
th[aria-sort=ascending] button::after { content: " ▲" }
th[aria-sort=descending] button::after { content: " ▼" }
"""

SCRIPT = """
for (const head of document.querySelectorAll("th")) head.addEventListener("click", () => {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of head.parentNode.children) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = head.closest("table").tBodies[0];
  const text = row => row.cells[head.cellIndex].textContent;
  const number = row => head.cellIndex > 0 ? parseFloat(text(row)) : NaN;
  body.append(...[...body.rows].sort((a, b) => isNaN(number(a)) - isNaN(number(b)) ||
    sign * (number(a) - number(b) || text(a).localeCompare(text(b), "en", {numeric: true}))));
});
"""


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def warning(text: str) -> str:
    return f'<p class="warning">warning: {escape(text)}</p>'


def table(header: Sequence[str], rows: Sequence[Sequence[object]], words: bool = False) -> str:
    head = "".join(f"<th><button>{escape(name)}</button></th>" for name in header)
    body = "\n".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row) + "</tr>"
                     for row in rows)
    return (f'<div class="scroll{" words" if words else ""}"><table><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table></div>")


def folded(summary: str, markup: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{markup}</details>"


def picture(png: bytes, caption: str) -> str:
    return (f'<figure><img alt="{escape(caption)}" src="data:image/png;base64,'
            f'{base64.b64encode(png).decode()}">'
            f'<figcaption>{escape(caption)}</figcaption></figure>')


def page(title: str, parts: Sequence[str]) -> str:
    script = base64.b64encode(hashlib.sha256(SCRIPT.encode()).digest()).decode()
    policy = (f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
              f"script-src 'sha256-{script}'")
    return "\n".join([
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title><style>{STYLE}</style></head><body>",
        f"<h1>{escape(title)}</h1>", *parts, f"<script>{SCRIPT}</script></body></html>\n"])
