"""The report's parts on the frame and on the joints."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from merikomi.analysis.core.messages import about, msg
from merikomi.host.exports.capacity import capacity_png
from merikomi.host.exports.report.charts import ALERT, FONT, INK
from merikomi.host.exports.report.layout import WIDTH, Layout
from merikomi.host.language.catalogue import say
from merikomi.host.survey.drawing import COLOURS, Drawing
from merikomi.host.survey.job import KeptJoint, KeptResult
from merikomi.host.verdicts.kept import Shown
from merikomi.host.verdicts.result import Table

_LETTERS = 7.5
_KEY = msg("Blue beams were pressed, pale ones carry no moment, and dashed ones are absent. Sizes are in mm.")


def frame_chapter(page: Layout, frame: KeptResult[Shown]) -> Iterator[Flowable]:
    shown = frame.shown
    yield from (page.text(frame.warning, "alert") for _ in frame.changed[:1])
    yield page.text(shown.headline)
    if shown.checks:
        yield from _table(page, shown.checks)
    yield from map(page.text, shown.verdict)
    yield page.as_figure(
        page.figure(capacity_png(frame.values, page.language)), msg("Capacity against demand")
    )
    for drawing in shown.drawings[:1]:
        yield page.as_figure(_Drawn(drawing, WIDTH, 230), drawing.title)
    yield from map(page.text, shown.details)
    if shown.remarks:
        yield page.text(msg("Inputs that are unusual, and were kept"), "member")
        yield from (page.text(line, "small") for line in shown.remarks)


def calculation_sheet(page: Layout, frame: KeptResult[Shown]) -> Iterator[Flowable]:
    yield from (page.text(frame.warning, "alert") for _ in frame.changed[:1])
    drawings = frame.shown.drawings[1:]
    yield from (page.text(_KEY, "small") for _ in drawings[:1])
    for start in range(0, len(drawings), 2):
        pair = [
            [_Drawn(each, WIDTH / 2 - 8, 135), page.figure_caption(each.title)]
            for each in drawings[start : start + 2]
        ]
        yield page.beside(pair[0], pair[1] if len(pair) > 1 else "")
    for table in frame.shown.tables:
        yield from _table(page, table)


def _table(page: Layout, table: Table) -> Iterator[Flowable]:
    columns = zip(table.header, *table.rows, strict=True)
    shares = [
        12 + max(min(150, stringWidth(say(cell, page.language), FONT, 8)) for cell in each)
        for each in columns
    ]
    yield from page.as_table(page.table(table.header, table.rows, shares), table.title)
    if table.note:
        yield page.text(table.note, "small")


def joints_chapter(page: Layout, joints: Sequence[KeptJoint]) -> Iterator[Flowable]:
    for caveat, alike in groupby(
        sorted(joints, key=lambda j: j.shown["caveat"]), lambda j: j.shown["caveat"]
    ):
        yield page.text(caveat)
        for joint in alike:
            yield from page.as_table(page.table(None, joint.shown["rows"], (2, 3)), joint.shown["lines"][0])
            yield from (
                page.text(about(joint.shown["lines"][0], joint.warning), "alert") for _ in joint.changed[:1]
            )
            yield from (page.text(line, "small") for line in joint.shown["lines"][1:])


class _Drawn(Flowable):
    def __init__(self, drawing: Drawing, width: float, height: float) -> None:
        super().__init__()
        self._drawing, self.width, self.height = drawing, width, height

    def wrap(self, *_: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        canvas, height = self.canv, self.height
        shapes, labels = self._drawing.fitted(
            self.width, height, lambda t: (stringWidth(t, FONT, _LETTERS), _LETTERS + 2)
        )
        for kind, (ax, ay, bx, by), style, _ in (shape for shape in shapes if shape.style):
            canvas.setStrokeColor(HexColor(COLOURS[style]))
            canvas.setFillColor(HexColor(COLOURS[style]))
            canvas.setLineWidth(2.5 if style in ("past", "within") else 0.5)
            canvas.setDash([2, 2] if style == "absent" else [])
            if kind == "line":
                canvas.line(ax, height - ay, bx, height - by)
            elif kind == "disc":
                canvas.ellipse(ax, height - ay, bx, height - by, fill=1)
            else:
                canvas.rect(ax, height - ay, bx - ax, ay - by, fill=1)
        canvas.setFont(FONT, _LETTERS)
        for label, (left, _, _, bottom) in labels:
            canvas.setFillColor(ALERT if label.alert else INK)
            canvas.drawString(left, height - bottom + 2, label.text)
