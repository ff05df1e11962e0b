"""What is mutated, and which tests have to notice. The survivors that are accepted are in survivors.toml."""

from typing import NamedTuple


class Target(NamedTuple):
    file: str
    tests: str  # files or pytest's node IDs under tests/, with spaces between
    only: str = ""  # the functions, classes and constants to mutate, if not the whole file


class KnownError(NamedTuple):
    """One that no operator makes, and that once passed every test. No reason excuses it."""

    file: str
    old: str  # must stand exactly once in the file
    new: str


TARGETS = (
    Target("host/survey/schema.py", "host/survey/test_schema.py"),
    Target("host/survey/digests.py", "host/survey/test_fields.py"),
    Target("host/survey/traits.py", "host/survey/test_fields.py"),
    Target("host/survey/decay.py", "host/survey/test_decay.py"),
    Target("host/survey/entities.py", "host/survey/test_decay.py host/survey/test_member.py", "Member"),
    Target("host/survey/member_list.py", "host/survey/test_decay.py", "read_member_list _read _not_graded"),
    Target("host/structures/members.py", "host/structures/test_members.py"),
    Target("host/structures/nuki_wood.py", "host/structures/test_nuki_wood.py"),
    Target("analysis/frame/strength.py", "analysis/frame/test_strength.py"),
)

KNOWN_ERRORS = (
    # The reduction for ring direction is dropped: from a cube's values, and from a press's.
    KnownError(
        "host/structures/nuki_wood.py", "E.scaled(E_share), sigma_y.scaled(stress_share)", "E, sigma_y"
    ),
    KnownError("host/structures/nuki_wood.py", "E.scaled(factor), sigma_y, member", "E, sigma_y, member"),
    # The migration omits the triggers of `kept`.
    KnownError("host/survey/schema.py", '*_never_changed("kept"),', ""),
    # Shear capacity is 2.25 times too large.
    KnownError("analysis/frame/strength.py", "net.area_mm2 / 1.5", "net.area_mm2 * 1.5"),
)
