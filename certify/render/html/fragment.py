"""One record as a piece of a page."""

from base64 import b64encode
from html import escape
from importlib import resources

from ...core.journal import Record
from ..document import Block, Display, Paragraph, Prose, Section
from ..log import closest_miss, provenance
from ..narrative import Room
from ..notation import chunks, mathml
from ..page import page
from ..summary import Summary, duration, summarise
from ..tokens import Break, Math

_NOTEBOOK = Room(formula=900, proof=8_000)
_ABRIDGED = "This proof is abridged. <code>certify show --full</code> prints all of it."
_OPEN_SECTIONS = 8  # more than these side by side start folded


def to_html(record: Record) -> str:
    """A fragment with its own style, for a notebook."""
    body = article(record, summarise(record), _NOTEBOOK, level=3)
    return f"<style>{asset('result.css')}</style>\n{body}"


def asset(file: str) -> str:
    return resources.files(__package__).joinpath(file).read_text("utf-8")


def badge(status: str) -> str:
    return f'<span class="certify-status {status}">{status}</span>'


def article(
    record: Record, summary: Summary, room: Room, level: int, as_example: bool = False
) -> str:
    def heading(title: str) -> str:
        return f"<h{level + 1}>{title}</h{level + 1}>"

    status = "example" if as_example else summary.status
    shown = page(record, summary, room, as_example)
    parts = [
        f"<h{level}>{escape(summary.name)} {badge(status)}</h{level}>",
        _paragraph(summary.description),
        _paragraph(summary.source and f"Source: {summary.source}", ' class="note"'),
    ]
    for title, blocks in shown.parts:
        body = _blocks(blocks)
        parts += [heading(title), f'<div class="proof">{body}</div>' if title == "Proof" else body]
        parts += [_plot(record)] if title == "Answer" else []
    parts += [f'<p class="note">{_ABRIDGED}</p>'] if shown.is_abridged else []
    miss = closest_miss(record, summary) if summary.status == "unknown" else ""
    if search := _paragraph(provenance(summary)) + _paragraph(miss) + _attempts(summary):
        parts += [heading("Search"), search]
    return '<article class="certify tex2jax_ignore">\n{}\n</article>'.format("\n".join(parts))


def _plot(record: Record) -> str:
    from ..plot import to_png  # slow to import, and only a solution in two variables has one

    if (png := to_png(record)) is None:
        return ""
    source = f"data:image/png;base64,{b64encode(png).decode()}"
    return f'<img src="{source}" alt="The flow, the assumed sets and the level curves">'


def _paragraph(text: str, attributes: str = "") -> str:
    return f"<p{attributes}>{escape(text)}</p>" if text else ""


def _attempts(summary: Summary) -> str:
    if not (count := len(summary.attempts)):
        return ""
    rows = "".join(
        f"<tr><td>{escape(attempt.method)}</td><td>{escape(attempt.outcome)}</td>"
        f'<td class="number">{duration(attempt.seconds)}</td></tr>'
        for attempt in summary.attempts
    )
    is_open = summary.status == "unknown" or count <= _OPEN_SECTIONS
    return (
        f"<details{' open' * is_open}><summary>{count} attempt{'s' * (count > 1)}</summary>"
        '<table><thead><tr><th>Method</th><th>Outcome</th><th class="number">Time</th></tr></thead>'
        f"<tbody>{rows}</tbody></table></details>"
    )


def _blocks(blocks: list[Block]) -> str:
    is_open = sum(isinstance(block, Section) for block in blocks) <= _OPEN_SECTIONS
    return "\n".join([_block(block, is_open) for block in blocks])


def _block(block: Block, is_open: bool) -> str:
    match block:
        case Paragraph(prose):
            return f"<p>{_prose(prose)}</p>"
        case Display(math):
            return f'<div class="formula">{_formula(math)}</div>'
        case Section(kind, number, heading, body):
            title = f"<b>{kind} {number}.</b> {_prose(heading)}"
            if not body:
                return f'<p class="step">{title}</p>'
            return (
                f"<details{' open' * is_open}><summary>{title}</summary>{_blocks(body)}</details>"
            )


def _prose(prose: Prose) -> str:
    # The word joiner keeps punctuation on the line of the formula before it.
    return "".join(escape(p) if isinstance(p, str) else f"{_formula(p)}&#x2060;" for p in prose)


def _math(math: Math) -> str:
    """A browser breaks no line inside a math element, so each unbreakable run gets its own."""
    return "<wbr>".join(f"<math>{mathml(run)}</math>" for _, run in chunks(math))


def _formula(math: Math) -> str:
    """Each outermost term is a box, which is broken only if it is longer than a line."""
    terms: list[Math] = [[]]
    for token in math:
        if isinstance(token, Break) and token.depth <= 1:
            terms.append([])
        else:
            terms[-1].append(token)
    if len(terms) == 1:
        return _math(math)
    return "".join(f'<span class="term">{_math(term)}</span>' for term in terms)
