"""The hall's tables. Cells take text as it is typed or pasted, and a doubtful one is marked."""

import csv
import io
from collections.abc import Mapping

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from merikomi.host.frames.halls.draft import CHOICES, COLUMNS, TITLES, WHOLE, Cell, Draft, Row, as_code
from merikomi.host.language.catalogue import say, tr
from merikomi.host.language.names import named
from merikomi.host.window.parts.widgets import as_tip, tell

Index = QModelIndex | QPersistentModelIndex
Marks = Mapping[Cell, tuple[bool, str]]  # whether it is refused, and why

MAX_ROWS = 2000
_Role = Qt.ItemDataRole
_TINTS = (QColor(242, 182, 0, 90), QColor(220, 40, 40, 100))
_ROOT = QModelIndex()


class _Cells(QAbstractTableModel):
    """A list has one empty row more, to type into. The table of the whole hall has a row for each of its keys."""

    edited = Signal()

    def __init__(self, table: str) -> None:
        super().__init__()
        self.table, self.keys, self.draft = table, list(COLUMNS[table]), Draft()
        self.marks: Marks = {}

    @property
    def rows(self) -> list[Row]:
        return self.draft.tables[self.table]

    def cell(self, index: Index) -> Cell:
        row, column = (0, index.row()) if self.table == WHOLE else (index.row(), index.column())
        return self.table, row, self.keys[column]

    def rowCount(self, _: Index = _ROOT) -> int:
        return len(self.keys) if self.table == WHOLE else len(self.rows) + 1

    def columnCount(self, _: Index = _ROOT) -> int:
        return 1 if self.table == WHOLE else len(self.keys)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        titled = (way == Qt.Orientation.Vertical) == (self.table == WHOLE)
        if role != _Role.DisplayRole or not titled:
            return None
        title = say(COLUMNS[self.table][self.keys[section]].title)
        return title if self.table == WHOLE else title.replace(" (", "\n(").replace("（", "\n（")

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        _, row, key = cell = self.cell(index)
        if role in (_Role.DisplayRole, _Role.EditRole):
            text = self.rows[row].get(key, "") if row < len(self.rows) else ""
            return say(named(text)) if text in CHOICES.get(key, ()) else text
        if cell in self.marks and role in (_Role.BackgroundRole, _Role.ToolTipRole):
            refused, why = self.marks[cell]
            return _TINTS[refused] if role == _Role.BackgroundRole else as_tip(say(why))
        return None

    def setData(self, index: Index, value: object, role: int = _Role.EditRole) -> bool:
        self.put(index, str(value))
        self.edited.emit()
        return True

    def put(self, index: Index, text: str) -> None:
        _, row, key = self.cell(index)
        if row == len(self.rows):
            self.beginInsertRows(_ROOT, row + 1, row + 1)
            self.rows.append({})
            self.endInsertRows()
        self.rows[row][key] = as_code(key, text)


class _Typing(QStyledItemDelegate):
    """Each key reaches the table at once. A cell with choices offers them."""

    def createEditor(self, parent: QWidget, _: QStyleOptionViewItem, index: Index) -> QWidget:
        cells, editor = index.model(), QLineEdit(parent)
        assert isinstance(cells, _Cells)
        key = cells.cell(index)[2]
        words = [say(named(code)) for code in CHOICES.get(key, ())]
        if key in ("from", "to", "tier"):
            words += [row["name"] for row in cells.draft.tables["tiers"] if row.get("name")]
        if words:
            editor.setCompleter(completer := QCompleter(words, editor))
            completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
            editor.selectionChanged.connect(lambda: completer.complete() if editor.hasFocus() else None)
            editor.setPlaceholderText(" / ".join(words))
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor


class HallTable(QTableView):
    def __init__(self, table: str) -> None:
        super().__init__()
        self.cells = _Cells(table)
        self.setModel(self.cells)
        self.setItemDelegate(_Typing(self))
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setVisible(table == WHOLE)
        self.horizontalHeader().setVisible(table != WHOLE)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setMinimumSectionSize(58)
        self.horizontalHeader().setMaximumSectionSize(230)
        self.horizontalHeader().setStretchLastSection(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)

    def show_draft(self, draft: Draft) -> None:
        self.cells.beginResetModel()
        self.cells.draft = draft
        self.cells.endResetModel()

    def show_marks(self, marks: Marks) -> None:
        self.cells.marks = marks
        self.viewport().update()

    def go_to(self, row: int, key: str) -> None:
        at = self.cells.keys.index(key)
        self.setCurrentIndex(
            self.cells.index(at, 0) if self.cells.table == WHOLE else self.cells.index(row, at)
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Copy):
            rows: dict[int, list[str]] = {}
            for index in sorted(self.selectedIndexes()):
                rows.setdefault(index.row(), []).append(index.data())
            QApplication.clipboard().setText("\n".join(map("\t".join, rows.values())))
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for index in (index for index in self.selectedIndexes() if index.data()):
                self.cells.put(index, "")
            self.cells.edited.emit()
        else:
            super().keyPressEvent(event)

    def _paste(self, text: str) -> None:
        """From the current cell on. A first row of this table's own titles is passed over."""
        cells, here = self.cells, self.currentIndex()
        rows, top, left = (
            list(csv.reader(io.StringIO(text), delimiter="\t")),
            max(0, here.row()),
            max(0, here.column()),
        )
        if rows and rows[0] and rows[0][0].strip() in (cells.keys[left], say(TITLES[cells.keys[left]])):
            del rows[0]
        room = cells.rowCount() if cells.table == WHOLE else MAX_ROWS
        if top + len(rows) > room or any(any(row[cells.columnCount() - left :]) for row in rows):
            tell(
                self,
                tr("What was copied does not fit in the table from this cell on. Nothing was pasted."),
                warning=True,
            )
            return
        for down, row in enumerate(filter(None, rows)):
            for across, value in enumerate(row[: cells.columnCount() - left]):
                cells.put(cells.index(top + down, left + across), value.strip())
        cells.edited.emit()
