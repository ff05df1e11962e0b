"""What the surveyor can do to the building, its members and their spots."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QHBoxLayout, QWidget

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import joined
from merikomi.host.language.catalogue import tr
from merikomi.host.survey.entities import Member, Spot
from merikomi.host.survey.photos import logo, picture_file, set_logo
from merikomi.host.survey.undo import undo
from merikomi.host.window.parts.dialogs import push
from merikomi.host.window.parts.widgets import label, tell
from merikomi.host.window.survey import forms
from merikomi.host.window.survey.forms import Form
from merikomi.host.window.survey.gallery import Gallery, as_image, choose_picture
from merikomi.host.window.work.session import Session

# To the next member, which is usually alike.
_CARRIED_OVER = ("depth_mm", "width_mm", "shape", "species", "role")


class Editing:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session

    def building(self) -> None:
        survey = self._session.require_survey()

        chosen: list[Path | None] = []  # a logo or none, which only OK stores

        def save(changes: dict[str, Any]) -> None:
            with survey.db.transaction():
                survey.edit(survey.building(), **changes)
                for path in chosen[-1:]:
                    set_logo(survey, path)
            self._session.refresh()

        def change_logo(path: Path | None) -> None:
            show_logo(picture_file(path) if path else None)
            chosen.append(path)

        def show_logo(data: bytes | None) -> None:
            picture.setPixmap(QPixmap(as_image(data, 160)).scaledToHeight(28) if data else QPixmap())

        def choose_logo() -> None:
            if path := choose_picture(form, tr("Logo")):
                change_logo(path)

        form = Form(self._window, tr("Building"), forms.building_labels(), vars(survey.building()), save)
        row, picture = QHBoxLayout(), label()
        picture.setFixedHeight(28)
        row.addWidget(picture, 1)
        buttons = push(form, tr("Choose…"), choose_logo), push(form, tr("Remove"), lambda: change_logo(None))
        for widget in buttons:
            row.addWidget(widget)
        form.rows.addRow(tr("Logo"), row)
        form.setTabOrder(form.fields["firm"], buttons[0])
        form.setTabOrder(*buttons)
        show_logo(logo(survey))

    def undo(self) -> None:
        survey = self._session.require_survey()
        said = undo(survey)
        self._session.settings = replace(self._session.settings, depth_limit_mm=survey.depth_limit_mm())
        self._session.refresh()
        self._session.reload()
        tell(self._window, joined("\n", said[:15]))

    def add_member(self) -> None:
        session, last = self._session, self._session.target.member
        alike = {key: getattr(last, key) for key in _CARRIED_OVER} if last else {}

        def save(changes: dict[str, Any]) -> None:
            member = Member(**{"name": "", **alike, **changes})
            session.require_survey().add_member(member)
            session.refresh()
            session.choose(member)

        Form(self._window, tr("Add member"), forms.member_labels(), alike, save, forms.member_choices())

    def edit_member(self) -> None:
        survey, member = self._session.require_survey(), self._session.target.member
        if member is None:
            return

        def save(changes: dict[str, Any]) -> None:
            self._session.refresh(survey.edit(member, **changes))

        Form(
            self._window,
            tr("Edit member"),
            forms.member_labels(),
            vars(member),
            save,
            forms.member_choices(member),
        )

    def remove_member(self) -> None:
        survey, member = self._session.require_survey(), self._session.target.member
        if member is None:
            return

        def save(changes: dict[str, Any]) -> None:
            survey.remove_member(member, changes.get("reason", ""))
            self._session.refresh()

        form = Form(self._window, tr("Remove member"), {"reason": tr("Reason")}, {}, save)
        note = tr(
            "{name} leaves the results and the exports. Its presses stay in the file.", name=member.name
        )
        form.rows.insertRow(0, label(note, wrap=True))

    def restore_member(self) -> None:
        survey = self._session.require_survey()
        removed = {member.uid: member for member in survey.members(with_removed=True) if member.removed}
        if not removed:
            raise MerikomiError(tr("No member has been removed."))

        def save(changes: dict[str, Any]) -> None:
            member = survey.restore_member(removed[changes.get("member", next(iter(removed)))])
            self._session.refresh(member)
            self._session.choose(member)

        choices = {"member": {uid: f"{m.name}  ({m.removed[:60]})" for uid, m in removed.items()}}
        Form(self._window, tr("Restore a member"), {"member": tr("Member")}, {}, save, choices)

    def photos(self) -> Gallery | None:
        member = self._session.target.member
        return Gallery(self._window, self._session, member) if member else None

    def add_photos(self) -> None:
        if gallery := self.photos():
            gallery.add()

    def step_member(self, by: int) -> None:
        """Past the last member, offer a new one."""
        members, chosen = self._session.members, self._session.target.member
        index = members.index(chosen) + by if chosen else 0
        if index >= len(members):
            self.add_member()
        elif index >= 0:
            self._session.choose(members[index])

    def exclude_or_restore(self) -> None:
        survey, member, spot = self._session.require_survey(), self._session.target.member, self._spot()
        if member is None or spot is None:
            return

        def save(changes: dict[str, Any]) -> None:
            survey.exclude(spot, changes.get("reason", ""))
            self._session.refresh(member)

        if spot.excluded:
            survey.restore(spot)
            self._session.refresh(member)
        else:
            Form(self._window, tr("Exclude the spot"), {"reason": tr("Reason")}, {}, save)

    def edit_spot(self) -> None:
        survey, members, spot = self._session.require_survey(), self._session.members, self._spot()
        if spot is None:
            return

        def save(changes: dict[str, Any]) -> None:
            owners = (spot.member, survey.edit(spot, **changes).member)
            self._session.refresh(*(member for member in members if member.uid in owners))

        choices = {"member": {member.uid: member.name for member in members}}
        labels = forms.spot_labels() | ({} if spot.instrument else {"origin": tr("Data")})
        Form(self._window, tr("Edit spot"), labels, vars(spot), save, choices | forms.origin_choices())

    def _spot(self) -> Spot | None:
        record, number = self._session.record, self._session.spot_number
        return record.spots[number - 1].spot if record and number else None
