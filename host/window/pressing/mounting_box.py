"""Which face and tips are on the tester, and whether they suit the member."""

from dataclasses import astuple, replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from merikomi.analysis.core.messages import sentences
from merikomi.host.language.catalogue import say
from merikomi.host.language.names import mounting_named
from merikomi.host.survey.faces import side_warning
from merikomi.host.window.parts.widgets import SteadyBox, label
from merikomi.host.window.work.recent import MOUNTINGS, remember_fitted
from merikomi.host.window.work.session import Session


class MountingBox(QWidget):
    """It never follows the member by itself: only the surveyor knows what is on the tester."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.choice, self.advice = SteadyBox(), label(style="alert", wrap=True)
        self.choice.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.choice.addItems([say(mounting_named(*astuple(mounting))) for mounting in MOUNTINGS])
        self.choice.activated.connect(self._choose)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.advice, self.choice):
            column.addWidget(widget)

    def refresh(self) -> None:
        target = self._session.target
        self.choice.setCurrentIndex(MOUNTINGS.index(target.mounting))
        aside = target.member and side_warning(target.member, target.face)
        self.advice.setText(say(sentences(aside, target.advice)))
        self.advice.setVisible(bool(self.advice.text()))

    def _choose(self, index: int) -> None:
        self._session.target = replace(self._session.target, mounting=MOUNTINGS[index])
        remember_fitted(self._session.target)
        self._session.changed.emit()
