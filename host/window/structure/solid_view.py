"""The frame in three dimensions. Dragging turns it, and a shake plays in true scale and time."""

import time
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QSlider, QVBoxLayout, QWidget

from merikomi.host.frames.apart import Playback
from merikomi.host.frames.framing.parts import Framing
from merikomi.host.frames.outputs.drawings import view_of
from merikomi.host.language.catalogue import tr
from merikomi.host.survey.drawing import BELOW, COLOURS, Label, placed
from merikomi.host.window.parts.dialogs import push
from merikomi.host.window.parts.theme import Theme
from merikomi.host.window.parts.widgets import label, measure_of


class SolidView(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.scene, self._time = _Scene(theme), label(style="muted")
        self.play, self.slider = (
            push(self, tr("Play the shake"), self._play_or_stop),
            QSlider(Qt.Orientation.Horizontal),
        )
        self._timer, self._began = QTimer(self, interval=40), 0.0
        self._timer.timeout.connect(self._advance)
        self.slider.valueChanged.connect(self._show_moment)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.play, self.slider, self._time):
            row.addWidget(widget)
        column.addWidget(self.scene, 1)
        column.addLayout(row)

    def show_frame(self, frame: Framing | None, playback: Playback | None = None) -> None:
        self._timer.stop()
        self.scene.feet = (
            {name: frame.nodes[name] for name in (*frame.stones, *frame.supports)} if frame else {}
        )
        self.scene.shown = playback or (_at_rest(frame) if frame else None)
        self.slider.setRange(0, len(playback.times_s) - 1 if playback else 0)
        self.slider.setValue(0)
        for widget in (self.play, self.slider):
            widget.setEnabled(bool(playback))
        self._show_moment(0)

    def _play_or_stop(self) -> None:
        self._began = time.monotonic()
        self._timer.stop() if self._timer.isActive() else self._timer.start()

    def _advance(self) -> None:
        assert self.scene.shown
        moment = int(np.searchsorted(self.scene.shown.times_s, time.monotonic() - self._began))
        self.slider.setValue(moment)
        if moment > self.slider.maximum() or not self.isVisible():
            self._timer.stop()

    def _show_moment(self, moment: int) -> None:
        shown, self.scene.moment = self.scene.shown, moment
        playing = shown and self.slider.maximum()
        self._time.setText(
            f"{shown.times_s[moment]:.2f} s"
            if shown and playing
            else tr("Drag to turn it. Run a record to play its shake.")
        )
        self.scene.update()


def _at_rest(frame: Framing) -> Playback:
    number = {name: index for index, name in enumerate(frame.nodes)}
    ends = np.array([[number[member.from_], number[member.to]] for member in frame.members.values()])
    walls = [[number[name] for name in dict.fromkeys(wall.corners)] for wall in frame.walls.values()]
    places = np.array([list(frame.nodes.values())], float)
    return Playback(
        ends, np.array(walls, int).reshape(-1, 4), np.zeros(1), places, np.ones((1, len(ends)), bool)
    )


class _Scene(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self._last = theme, QPointF()
        self.shown: Playback | None = None
        self.feet: dict[str, Any] = {}
        self.moment, self.turn_rad, self.tilt_rad = 0, 0.35, 0.4

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved, self._last = event.position() - self._last, event.position()
        self.turn_rad -= moved.x() / 120
        self.tilt_rad = float(np.clip(self.tilt_rad + moved.y() / 120, 0, np.pi / 2))
        self.update()

    def on_screen(self, places: Any) -> Any:
        assert self.shown
        low, high = self.shown.places[0].min(axis=0), self.shown.places[0].max(axis=0)
        scale = 0.95 * min(self.width() / 1.05, self.height() * 1.15) / np.linalg.norm(high - low)
        flat = (np.array(places) - (low + high) / 2) @ view_of(self.feet, self.turn_rad, self.tilt_rad)
        return flat * [scale, -scale] + [self.width() / 2, self.height() / 2]

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._theme.panel))
            if not (shown := self.shown):
                return
            points, tint = self.on_screen(shown.places[self.moment]), QColor(COLOURS["mud"])
            tint.setAlpha(110)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint)
            for corners in points[shown.walls]:
                around = np.arctan2(*(corners - corners.mean(axis=0)).T).argsort()
                painter.drawPolygon([QPointF(*corner) for corner in corners[around]])
            painter.setPen(QPen(QColor(COLOURS["beam"]), 2.2))
            painter.drawLines(
                [
                    QLineF(*ends)
                    for ends in points[shown.ends[shown.whole[self.moment]]].reshape(-1, 4).tolist()
                ]
            )
            painter.setPen(QColor(self._theme.text))
            feet = self.on_screen(np.reshape(list(self.feet.values()), (-1, 3)))
            names = (
                Label(name[:10], x, y, (BELOW,), 2)
                for name, (x, y) in zip(list(self.feet)[:100], feet, strict=False)
            )
            for name, (left, top, right, bottom) in placed(
                names, measure_of(self.font()), (0, 0, self.width(), self.height())
            ):
                painter.drawText(QRectF(left, top, right - left + 2, bottom - top), name.text)
