"""Picks the statements that a function needs, so that trying it does not run the job around it."""

from __future__ import annotations

import ast
import hashlib
from collections.abc import Iterable
from typing import NamedTuple

from .aliases import Aliases
from .link import BadCall
from .names import DEFINITIONS, STAND_INS, last_name, root_of, running_parts
from .outline import Line, Outline, rebuilt

# On the driver, settings of other libraries never reach the function.
SHARED_MODULE_STATE = ("sys", "os", "random", "numpy")
APPLYING_METHODS = ("apply", "applyInPandas", "applyInArrow", "mapInPandas", "mapInArrow")


class Step(NamedTuple):
    node: ast.stmt
    # Whether it is computed, or something computed depends on it.
    costly: bool
    # Whether the user is asked before it runs. Any other step runs under the guard.
    asked: bool


def _assigned(line: Line) -> ast.AST:
    return (isinstance(line.node, (ast.Assign, ast.AnnAssign)) and line.node.value) or ast.Pass()


def _is_placeholder(line: Line) -> bool:
    value = _assigned(line)
    return isinstance(value, ast.Constant) and value.value is None


def _adds_file(line: Line) -> bool:
    """Only literal paths count. A computed path would cause a prompt for every function."""
    call = line.node.value if isinstance(line.node, ast.Expr) else None
    return (
        isinstance(call, ast.Call)
        and last_name(call) == "addPyFile"
        and root_of(call.func) == STAND_INS
        and [type(each) for each in call.args] == [ast.Constant]
    )


class Needs:
    """The statements named by the `token` of an earlier prompt count as computed and approved."""

    def __init__(self, outline: Outline, name: str, token: str = "") -> None:
        self._agreed = set(token.split())
        self._outline = outline
        self._lines = lines = outline.lines
        self._places = {line: place for place, line in enumerate(lines)}
        self._loggers = {each for line in lines if last_name(_assigned(line)) == "getLogger" for each in line.binds}
        self._changes: dict[Line, set[str]] = {}
        aliases = Aliases()
        for line in lines:
            aliases.follow(line.own)
            self._changes[line] = self._changed_by(line, aliases)
        self._uses: dict[Line, set[Line]] = {}
        self._seen: set[tuple[Line, int]] = set()
        target = next(line for line in reversed(lines) if self._holds(line, outline.definition, name))
        self._shipped_at = self._first_use(name, self._places[target])
        self._in_main = target.in_main or any(line.in_main for line in lines[self._shipped_at :][:1])
        self._take(target, self._shipped_at)
        self._inputs = {
            line: [*uses, *(each for each in self._uses if self._changes[each] & line.binds)]
            for line, uses in self._uses.items()
        }
        self.computed = {line for line in self._uses if outline.effects.computes(line.own) or self._is_agreed(line)}

    @staticmethod
    def _holds(line: Line, definition: ast.stmt, name: str) -> bool:
        return name in line.binds and line.node.lineno <= definition.lineno <= (line.node.end_lineno or 0)

    def _changed_by(self, line: Line, aliases: Aliases) -> set[str]:
        effects = self._outline.effects

        def counts(name: str) -> bool:
            origin = effects.origin_of(ast.Name(name))
            if origin is None or origin.partition(".")[0] not in ("numpy", "pandas", "pyspark", "logging", "json"):
                return origin is None or "." in origin or origin in SHARED_MODULE_STATE
            return origin == "numpy" and any(last_name(part) == "seed" for part in running_parts(line.own))

        changed = aliases.changed_with(effects.changes(line.own))
        if "os" in changed and "environ" not in ast.dump(line.own):
            changed.remove("os")
        if line.in_main:
            # A logger is pickled by name only, so the job's logging setup is never needed.
            changed -= self._loggers
        return set(filter(counts, changed)) | ({"sys"} if _adds_file(line) else set())

    def _first_use(self, name: str, defined: int) -> int:
        """Spark pickles a function, with the globals that it reads, when it is first applied."""
        for place in range(defined + 1, len(self._lines)):
            for call in running_parts(self._lines[place].own):
                if isinstance(call, ast.Call):
                    applied = call.args[:1] if last_name(call) in APPLYING_METHODS else [call.func]
                    is_udf = applied != [call.func] or not self._outline.effects.is_plain_function(name)
                    if is_udf and any(isinstance(each, ast.Name) and each.id == name for each in applied):
                        return place
        return len(self._lines)

    def _sources(self, name: str, before: int, in_main: bool) -> list[Line]:
        """The lines that decide the value of a name at a given position."""
        found = []
        for line in reversed(self._lines[:before]):
            if line.in_main and not in_main:
                continue
            if name in line.binds or name in self._changes[line] or "*" in line.binds:
                found.append(line)
                if name in line.binds and line.replaces:
                    break
        return found

    def _resolve(self, name: str, before: int, reader: Line) -> list[Line]:
        found = self._sources(name, before, self._in_main or reader.in_main)
        # Code under `if __name__ == "__main__"` counts only if it applies the function or nothing else sets the name.
        if all(_is_placeholder(line) for line in found if name in line.binds):
            found = self._sources(name, before, in_main=True)
        if not any(name in line.binds for line in found):
            found = [line for line in found if "*" in line.binds]
        owner = self._outline.parameters.get(name)
        if owner and name != "spark" and not any(self._is_local(line) for line in found if name in line.binds):
            raise BadCall(f'The function needs "{name}", a parameter of {owner}(). Name a variable that holds the UDF.')
        return found

    def _is_local(self, line: Line) -> bool:
        return self._places[line] >= self._outline.first_local

    def _take(self, line: Line, used_at: int) -> None:
        pending = [(line, used_at)]
        while pending:
            line, used_at = pending.pop()
            if (line, used_at) in self._seen:
                continue
            self._seen.add((line, used_at))
            place = self._places[line]
            wanted = [(name, place) for name in line.reads.now]
            wanted += [(name, at) for name in line.reads.later for at in (used_at, self._shipped_at)]
            needed = [(source, at) for name, at in wanted for source in self._resolve(name, at, line)]
            needed += [(each, place) for each in self._unnamed_needs(line, place)]
            self._uses.setdefault(line, set()).update(source for source, _ in needed)
            pending += needed

    def _unnamed_needs(self, line: Line, place: int) -> list[Line]:
        parts = list(running_parts(line.own))
        earlier = [each for each in self._lines[:place] if line.in_main or not each.in_main]
        needed = [line.outer] if line.outer else []
        if (
            any(isinstance(part, (ast.Import, ast.ImportFrom)) for part in parts)
            or line.node is self._outline.definition
        ):
            needed += [each for each in earlier if "sys" in self._changes[each]]
        calls = {last_name(part) for part in parts if isinstance(part, ast.Call)}
        if "getOrCreate" in calls:
            needed += [each for each in earlier if "os" in self._changes[each] or "findspark" in each.reads.now]
        if "getenv" in line.reads.now | line.reads.later:
            needed += [each for each in earlier if "environ" in self._changes[each]]
        if calls & {"sql", "table"}:
            needed += [each for each in earlier if "TempView" in ast.dump(each.own)]
        return needed

    def _beneath(self, lines: Iterable[Line]) -> list[Line]:
        """The lines, all that they use, and whatever changes any of that afterwards."""
        found: set[Line] = set()
        pending = list(lines)
        while pending:
            line = pending.pop()
            if line not in found:
                found.add(line)
                pending += self._inputs[line]
        return sorted(found, key=self._places.__getitem__)

    def _fingerprint(self, line: Line) -> str:
        text = "".join(ast.dump(each.own) for each in [line, *self._beneath([line])])
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def _is_agreed(self, line: Line) -> bool:
        return bool(self._agreed) and self._fingerprint(line) in self._agreed

    def mark_computed(self, number: int) -> None:
        """Counts the statements that start on a line as computed, whatever they look like."""
        self.computed.update(line for line in self._uses if line.top.node.lineno == number)

    def to_confirm(self) -> list[Line]:
        """The computed lines, those in a block with them, and those that go on to work with their results."""
        found = set(self.computed)
        blocks = {line.top for line in found}
        for line in self._lines:
            is_definition = isinstance(line.node, DEFINITIONS) or line.node is self._outline.definition
            if not is_definition and line in self._uses and (self._uses[line] & found or line.top in blocks):
                found.add(line)
        return [line for line in self._lines if line in found]

    def must_ask(self) -> bool:
        return not all(map(self._is_agreed, self.to_confirm()))

    def token(self) -> str:
        return " ".join(map(self._fingerprint, self.to_confirm()))

    def steps(self) -> list[Step]:
        kept = {line.node: line for line in self._uses}
        costly = {line.node for line in self._beneath(self.computed)}
        asked = {line.node for line in self.to_confirm()}
        return [
            Step(each, node in costly, node in asked) for node in self._outline.top for each in rebuilt([node], kept)
        ]
