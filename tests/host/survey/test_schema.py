"""The tables, against a list written by hand and against the files that each release made."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from merikomi.host.survey import Survey, schema

FORMATS = Path(__file__).parents[2] / "project"
NEVER_CHANGED = ("blocks", "curves", "calibrations", "profiles", "results", "log", "kept")


def layout(path):
    """Each table's columns, and every index and trigger."""
    with closing(sqlite3.connect(f"{Path(path).as_uri()}?mode=ro", uri=True)) as db:
        found = {
            name: db.execute(f"PRAGMA table_info({name})").fetchall() if kind == "table" else sql
            for kind, name, sql in db.execute("SELECT type, name, sql FROM sqlite_master").fetchall()
        }
        return found, db.execute("SELECT * FROM pragma_application_id, pragma_user_version").fetchone()


@pytest.fixture(params=["new", 1, 2, 3])
def made(request, tmp_path):
    if request.param != "new":
        shutil.copy(FORMATS / f"format-{request.param}" / "survey.merikomi", tmp_path)
    return tmp_path / "survey.merikomi"


def test_a_new_or_a_migrated_survey_is_laid_out_as_format_4(made):
    with Survey.open(made, write=True) as survey:
        assert survey.building().uid == "building"
    assert layout(made) == (layout(FORMATS / "format-4" / "survey.merikomi")[0], (0x4D524B4D, 4))


def test_what_is_permanent_can_be_neither_changed_nor_deleted(made):
    Survey.open(made, write=True).close()
    with closing(sqlite3.connect(made)) as db:
        for table in NEVER_CHANGED:
            columns = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
            db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(columns))})", [999] * len(columns))
            for statement in (f"DELETE FROM {table}", f"UPDATE {table} SET {columns[-1]} = 0"):
                with pytest.raises(sqlite3.IntegrityError, match="never changed or deleted"):
                    db.execute(statement)


@pytest.mark.parametrize(("version", "has_kept"), [(1, False), (2, False), (3, True), (4, True)])
def test_a_reader_brings_up_its_own_copies_and_leaves_the_file(tmp_path, version, has_kept):
    path = Path(shutil.copy(FORMATS / f"format-{version}" / "survey.merikomi", tmp_path))
    before = path.read_bytes()
    with Survey.open(path) as survey:
        assert survey.members()[0].decay_grade == ("slight" if version == 4 else "")
        assert bool(survey.db.rows("SELECT 1 FROM kept")) == has_kept
        copies = {
            name for (name,) in survey.db.rows("SELECT name FROM temp.sqlite_master WHERE type = 'table'")
        }
    assert copies - {"kept"} == {
        "building",
        "members",
        "spots",
        "photos",
        "settings",
        "results",
        "log",
        "fits",
    }
    assert path.read_bytes() == before


def test_a_survey_is_marked_as_format_1_until_it_has_been_brought_up():
    with closing(sqlite3.connect(":memory:")) as db:
        for statement in schema.STATEMENTS:
            db.execute(statement)
        assert db.execute("PRAGMA user_version").fetchone() == (1,)
