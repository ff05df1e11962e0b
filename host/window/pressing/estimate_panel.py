"""The right-hand side: the chosen member's estimate, its spots, and what to make of the chosen one."""

from PySide6.QtGui import QTextBlockFormat, QTextCursor
from PySide6.QtWidgets import QFrame, QHBoxLayout, QTextEdit, QTreeWidgetItem, QVBoxLayout

from merikomi.analysis.core.flags import NOTES, Flag, warnings_among
from merikomi.analysis.core.messages import msg, sentences
from merikomi.calibration.files.origin import MEASURED
from merikomi.host.language.catalogue import say, tr
from merikomi.host.language.rounding import figure, with_interval
from merikomi.host.language.terms import term
from merikomi.host.survey.entities import Ending
from merikomi.host.survey.faces import where_to_press
from merikomi.host.survey.records import MemberRecord, SpotRecord, estimates_by_spot
from merikomi.host.window.parts.theme import Theme, is_small_screen
from merikomi.host.window.parts.widgets import label, table
from merikomi.host.window.pressing.intervals import IntervalChart, Row
from merikomi.host.window.work.session import Session

_WARNINGS_SHOWN = 2  # in red. More would push the spots off a small screen, so the rest open the remarks


class EstimatePanel(QFrame):
    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session, self._steps_shown = session, 1 if is_small_screen() else 3
        self.name, self.origin = label(style="title"), label(style="alert")
        self.name.setMinimumWidth(1)
        self.values = [label(style="value"), label(style="value")]
        self._ranges = [label(), label()]
        self._steps = [IntervalChart(theme, 26, 11), IntervalChart(theme, 26, 11)]
        self.warnings = label(style="alert", wrap=True)
        self.advice = label(style="advice", wrap=True)
        self.spots = table(
            ["#", tr("Stiffness") + "\nMPa/mm", tr("Knee") + "\nMPa", tr("Dent") + "\nmm", ""], 4
        )
        self.spots.setMinimumHeight(70)
        self.remarks = QTextEdit(readOnly=True)
        self.remarks.setObjectName("plain")
        self.remarks.setMinimumHeight(60)
        self.buttons = QHBoxLayout()

        column = QVBoxLayout(self)
        column.setSpacing(3)
        heading = QHBoxLayout()
        heading.addWidget(self.name, 1)
        heading.addWidget(self.origin)
        column.addLayout(heading)
        titles = (tr("Transverse modulus E (MPa)"), tr("Yield stress σy (MPa)"))
        for title, value, interval, steps in zip(titles, self.values, self._ranges, self._steps, strict=True):
            line = QHBoxLayout()
            line.addWidget(value, 1)
            line.addWidget(interval)
            steps.setFixedHeight(11 * self._steps_shown)
            column.addWidget(label(title, "muted"))
            column.addLayout(line)
            column.addWidget(steps)
        column.addSpacing(4)
        column.addWidget(self.warnings)
        column.addWidget(self.advice)
        column.addWidget(self.spots, 3 if is_small_screen() else 2)
        column.addWidget(self.remarks, 3)
        column.addLayout(self.buttons)
        self.spots.itemSelectionChanged.connect(self._chosen)

    def refresh(self) -> None:
        survey, record = self._session.survey, self._session.record
        self.name.setText(record.member.name if record else tr("No member"))
        self.origin.setText(origin_mark(record) if record else "")
        steps = estimates_by_spot(survey, record, self._steps_shown) if survey and record else []
        for index, key in enumerate(("E_MPa", "sigma_y_MPa")):
            estimate = getattr(record, key, None)
            self.values[index].setText(figure(estimate and estimate.value))
            self._ranges[index].setText(
                f"90 %: {figure(estimate.low)} – {figure(estimate.high)}" if estimate else ""
            )
            self._steps[index].show_rows(
                [Row(f"×{s.spots_used}", (getattr(s, key),), chosen=s is steps[-1]) for s in steps]
            )
            self._steps[index].setFixedHeight(11 * self._steps_shown)
        loud = warnings_among(record.flags) if record else []
        self.warnings.setText("\n".join(say(term(flag)) for flag in loud[:_WARNINGS_SHOWN]))
        self.warnings.setVisible(bool(self.warnings.text()))
        self.advice.setText(_advice(record))
        self.spots.blockSignals(True)
        self.spots.clear()
        chosen = None
        for spot in record.spots if record else ():
            self.spots.addTopLevelItem(item := QTreeWidgetItem(_cells(spot)))
            if spot.number == self._session.spot_number:
                self.spots.setCurrentItem(item)
                chosen = spot
        self.spots.blockSignals(False)
        self.remarks.setPlainText("\n".join(_remarks(record, chosen)) if record else "")
        everything, spaced = QTextCursor(self.remarks.document()), QTextBlockFormat()
        everything.select(QTextCursor.SelectionType.Document)
        spaced.setBottomMargin(6)
        everything.mergeBlockFormat(spaced)

    def _chosen(self) -> None:
        if item := self.spots.currentItem():
            self._session.choose_spot(int(item.text(0)))


def origin_mark(record: MemberRecord) -> str:
    return (
        ""
        if record.origin == MEASURED
        else tr("SIMULATED")
        if record.origin == "simulated"
        else tr("REBUILT")
    )


def _cells(spot: SpotRecord) -> list[str]:
    fit, dent = spot.result.fit, spot.result.dent_mm
    state = (
        ("×" if is_small_screen() else tr("excluded"))
        if spot.spot.excluded
        else ("–" if is_small_screen() else tr("not used"))
        if not spot.weight
        else "!"
        if warnings_among(spot.flags)
        else "✓"
    )
    numbers = (
        fit.numbers.stiffness_MPa_per_mm if fit else None,
        fit.numbers.knee_stress_MPa if fit else None,
    )
    return [str(spot.number), *map(figure, numbers), "-" if dent is None else f"{dent:.2f}", state]


def _advice(record: MemberRecord | None) -> str:
    if record is None:
        return tr("Add a member, or import your list.")
    if Flag.NO_DEPTH in record.flags:
        return say(term(Flag.NO_DEPTH))
    if not record.spots:
        return say(sentences(msg("Press the first spot."), *where_to_press(record.member)))
    if all(Flag.UNCALIBRATED in spot.flags for spot in record.spots):
        return tr("Calibrate the sensors to get an estimate.")
    if record.estimate.another_spot_helps:
        return say(sentences(msg("Another spot is worth its dent."), *where_to_press(record.member)))
    return tr(
        "Enough: another spot would narrow this by only {gain:.0%}.", gain=record.estimate.next_spot_gain
    )


def _remarks(record: MemberRecord, spot: SpotRecord | None) -> list[str]:
    lines = [_remark(flag) for flag in warnings_among(record.flags)[_WARNINGS_SHOWN:]]
    if spot:
        fit = spot.result.fit
        lines.append(
            tr(
                "Spot {number}: {ended}",
                number=spot.number,
                ended=say(term(spot.spot.ended or Ending.INTERRUPTED)),
            )
        )
        if spot.spot.excluded:
            lines.append(tr("Excluded: {reason}", reason=spot.spot.excluded))
        lines += [_remark(flag) for flag in spot.flags if flag not in record.flags]
        if fit:
            text = tr("Stiffness {k} MPa/mm, knee {knee} MPa, softening {softening}; {depth:.2f} mm deep.")
            k, knee, softening = map(figure, vars(fit.numbers).values())
            lines.append(text.format(k=k, knee=knee, softening=softening, depth=fit.press_depth_mm))
    if embedment := record.estimate.embedment:
        stiffness, stress = map(
            with_interval, (embedment.stiffness_MPa_per_mm, embedment.crushing_stress_MPa)
        )
        lines.append(
            tr(
                "For joints: embedment stiffness {stiffness} MPa/mm, crushing stress {stress} MPa.",
                stiffness=stiffness,
                stress=stress,
            )
        )
    if oblique := record.estimate.E_if_oblique_MPa:
        weaker = figure(record.estimate.sigma_y_if_oblique_MPa)
        lines.append(
            tr("If the rings are oblique: E {E}, σy {sigma_y} MPa.", E=figure(oblique), sigma_y=weaker)
        )
    E, sigma_y = record.at_12_pct
    if E:
        text = tr("At 12 % moisture, by spruce's coefficients: E {E}, σy {sigma_y} MPa.")
        lines.append(text.format(E=with_interval(E), sigma_y=with_interval(sigma_y)))
    return [*lines, *(_remark(flag) for flag in record.flags if flag in NOTES)]


def _remark(flag: Flag) -> str:
    return say(term(flag)) if flag in NOTES else f"! {say(term(flag))}"
