"""A file's mutants: by Cosmic Ray's operators, one at each place, and by a few of our own that it lacks."""

# mypy: disable-error-code="import-not-found, import-untyped"
import ast
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, zip_longest

from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

from mutation.targets import KnownError

_ARITHMETIC = ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul", "FloorDiv_Mul", "Mod_Mul", "Pow_Mul")
# Each becomes its opposite. Whether a bound is itself included is seldom a question that floats can ask.
_COMPARISONS = ("Eq_NotEq", "NotEq_Eq", "Lt_GtE", "LtE_Gt", "Gt_LtE", "GtE_Lt", "Is_IsNot", "IsNot_Is")
_OPERATORS = (
    *(f"ReplaceBinaryOperator_{pair}" for pair in _ARITHMETIC),
    *(f"ReplaceComparisonOperator_{pair}" for pair in _COMPARISONS),
    *("ReplaceUnaryOperator_Delete_USub", "ReplaceUnaryOperator_Delete_Not", "AddNot"),
    *("ReplaceTrueWithFalse", "ReplaceFalseWithTrue", "ReplaceAndWithOr", "ReplaceOrWithAnd"),
    *("ReplaceBreakWithContinue", "ReplaceContinueWithBreak", "ZeroIterationForLoop", "NumberReplacer"),
)
_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
_INERT = ("strict", "frozen", "maxsize")  # keywords that guard against a programmer's slip, or size a cache


@dataclass(frozen=True)
class Mutant:
    source: str  # the whole file's
    number: int  # of the first line that differs
    within: str  # the name of its function or class, if it has one
    line: str
    becomes: str
    statement: range  # the lines of the statement that it is in

    @classmethod
    def between(cls, original: str, source: str) -> "Mutant":
        pairs = zip_longest(original.split("\n"), source.split("\n"), fillvalue="")
        number, (line, becomes) = next((n, pair) for n, pair in enumerate(pairs, 1) if pair[0] != pair[1])
        around = [n for n in ast.walk(ast.parse(original)) if isinstance(n, ast.stmt) and number in _lines(n)]
        within = ".".join(node.name for node in around if isinstance(node, ast.FunctionDef | ast.ClassDef))
        statement = min(map(_lines, around), key=len, default=range(0))
        return cls(source, number, within, _code(line), _code(becomes), statement)

    @property
    def key(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()[:24]


def mutants_of(original: str, only: str = "") -> list[Mutant]:
    tree = ast.parse(original)
    chosen = {number for name in only.split() for number in _lines_of(name, tree)}
    sources = {
        _meaning(source): source for source in (*_by_cosmic_ray(original), *_by_our_own(original, tree))
    }
    no_mutants = ("", _meaning(original))
    found = (
        Mutant.between(original, source) for meaning, source in sources.items() if meaning not in no_mutants
    )
    return sorted((each for each in found if not only or each.number in chosen), key=lambda each: each.number)


def known_mutant(original: str, error: KnownError) -> Mutant:
    source = original.replace(error.old, error.new)
    if original.count(error.old) != 1 or not _meaning(source):
        raise ValueError(
            f"{error.file}: this known error no longer fits. Rewrite it in targets.py: {error.old}"
        )
    return Mutant.between(original, source)


def _by_cosmic_ray(original: str) -> Iterator[str]:
    for name in _OPERATORS:
        operator = OperatorProvider()[name]()
        for occurrence in count(step=2 if name == "NumberReplacer" else 1):  # it adds 1, and then takes 1 off
            if (source := mutate_code(original, operator, occurrence)) is None:
                break
            yield source


def _by_our_own(original: str, tree: ast.Module) -> Iterator[str]:
    """The opposite of min, any, in and +=; no abs; and a constant's list without one of its words."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in _OPPOSITES:
            yield _replaced(original, node, _OPPOSITES[node.id])
        elif isinstance(node, ast.Name) and node.id == "abs":
            yield _replaced(original, node, "")
        elif isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.In | ast.NotIn):
            yield _replaced(original, node, f"(not {ast.unparse(node)})")
        elif isinstance(node, ast.AugAssign) and isinstance(node.op, ast.Add):
            yield _replaced(original, node.value, f"-({ast.unparse(node.value)})")
    constants = (each for each in tree.body if isinstance(each, ast.Assign | ast.AnnAssign) and each.value)
    for node in (node for constant in constants for node in ast.walk(constant.value or constant)):
        for item in node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else ():
            if isinstance(item, ast.Starred) or isinstance(getattr(item, "value", None), str):
                yield _replaced(original, item, "*()")


def _replaced(original: str, node: ast.expr, text: str) -> str:
    lines = original.encode().split(b"\n")  # ast counts its columns in bytes
    first, last = node.lineno - 1, (node.end_lineno or node.lineno) - 1
    lines[first : last + 1] = [
        lines[first][: node.col_offset] + text.encode() + lines[last][node.end_col_offset :]
    ]
    return b"\n".join(lines).decode()


def _lines(node: ast.stmt) -> range:
    first = min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
    return range(first, (node.end_lineno or first) + 1)


def _lines_of(name: str, tree: ast.Module) -> range:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name:
            return _lines(node)
    for node in tree.body:
        if any(
            getattr(each, "id", "") == name and isinstance(getattr(each, "ctx", None), ast.Store)
            for each in ast.walk(node)
        ):
            return _lines(node)
    raise ValueError(f"targets.py names '{name}', which its file does not have")


def _meaning(source: str) -> str:
    """Its syntax tree without what is inert. Empty if it does not compile."""
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return ""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            node.keywords = [each for each in node.keywords if each.arg not in _INERT]
    return ast.dump(tree)


def _code(line: str) -> str:
    """Without its comment, so that rewording that keeps a survivor's reason."""
    return " ".join(line.partition("  # ")[0].split())
