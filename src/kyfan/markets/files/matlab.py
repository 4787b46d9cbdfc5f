"""The matrices of a MATPOWER case file, found without running it.

A case is a MATLAB program. Literal matrices and assignments of one number to one entry are carried
out. For any other statement, the columns that it could change are put in doubt.
"""

import re
from collections.abc import Iterator

from .case import FIELDS, IGNORED_FIELDS, Doubt, Field
from .text import MarketFileError, shown

_CONSTANTS = {
    name: k
    for names in (
        "PQ PV REF NONE",
        "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX "
        "RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
        "MODEL STARTUP SHUTDOWN NCOST COST",
    )
    for k, name in enumerate(names.split(), 1)
}
"""What MATPOWER's `define_constants` calls the bus types and the columns of input."""

_NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?|[Ii]nf|NaN|nan)")
_TERM = rf"(?:{_NUMBER.pattern}|[+-]?(?:pi|sqrt\([\d.]+\)))"
_SCALAR = re.compile(rf"{_TERM}(?:[-+*/^]{_TERM})*")
"""Arithmetic such as 10/3, which fills one entry and so shifts no other."""

_SPECIAL = re.compile(r"""[%#'"()\[\]{}]|\.\.\.""")
_TOKEN = re.compile(
    r"""[%#].*|\.\.\..*|(?<![\w)\]}.'])'(?:[^']|'')*'|"(?:[^"]|"")*"|[^%#'"()\[\]{};,.]+|."""
)
_LONGEST_INDEX = 300  # a longer one is not followed, since matching it could take long
_OPENS = re.compile(r"(if|for|parfor|while|switch|try|do|unwind_protect)\b")
_CLOSES = re.compile(r"(end(if|for|parfor|while|switch|_try_catch|_unwind_protect)?$|until\b)")
_KEYWORD = re.compile(r"(if|elseif|for|parfor|while|switch|case|catch)\b")
_SHARES_WORKSPACE = re.compile(
    r"(?<![.\w])(eval|evalc|evalin|assignin)\b|^(load|run|source)\b(?!\s*=)"
)
_HARMLESS = {"define_constants", "clc", "tic", "toc", "format", "figure", "break", "continue"}
"""Any other word on its own may be a script, which can change every variable."""


def read_fields(text: str) -> dict[str, Field]:
    """The final state of each field of the case that a market needs."""
    program = _Program()
    for k, (line, statement) in enumerate(_statements(text)):
        if re.match(r"function\b", statement) and k == 0:
            head = re.match(r"function[\s\[]*(\w+)[\s\]]*=", statement)
            if head is None:
                raise MarketFileError(
                    f"line {line}: only version 2 cases, 'function mpc = ...', are read; "
                    "convert this one with MATPOWER's loadcase and savecase"
                )
            program.case = head[1]
        elif not program.step(line, statement):
            break
    return program.fields


class _Program:
    """What is known after each statement. `blocks` holds the open loops and conditions.

    The body of an outermost `if` on a variable that is known to be 0 is skipped.
    """

    def __init__(self) -> None:
        self.case, self.fields = "mpc", {name: Field() for name in FIELDS}
        self.constants, self.variables = dict(_CONSTANTS), set[str]()
        self.zeros, self.skipping = {"0", "false"}, False
        self.blocks: list[str] = []
        self.may_have_returned: list[str] = []

    def step(self, line: int, statement: str) -> bool:
        """Follow one statement, and say whether the case's code goes on."""
        self.line, self.statement = line, statement
        if re.match(r"(function|endfunction)\b", statement):
            return False
        if statement == "return" or _CLOSES.match(statement):
            if not self.blocks:
                return False
            if statement != "return":
                self.blocks.pop()
                self.skipping &= bool(self.blocks)
            elif not self.skipping:
                self.may_have_returned = self.blocks[-1:]
            return True
        if _OPENS.match(statement):
            if not self.blocks and (switch := re.fullmatch(r"if\b[\s(]*(\w+)[\s)]*", statement)):
                self.skipping = switch[1] in self.zeros
            self.blocks.append(statement)
        elif len(self.blocks) == 1 and re.match(r"else(if)?\b", statement):
            self.skipping = False
        if not self.skipping:
            self._follow(statement)
        return True

    def _follow(self, statement: str) -> None:
        code = re.sub(r"^(else|try|otherwise|do|unwind_protect\w*)\b\s*", "", statement)
        *targets, value = _split_at_assignments(code)
        if _SHARES_WORKSPACE.search(code) or (not targets and self._may_change_all(code)):
            self._doubt(FIELDS)
        elif len(targets) == 1 and not _KEYWORD.match(code):
            self._assign(targets[0], value)
        else:  # a loop's variable, or a statement on the line of its condition
            for target in targets:
                self._assign(f"[{target}]", "")

    def _may_change_all(self, code: str) -> bool:
        """Whether a statement that assigns nothing could change the case all the same."""
        if cleared := re.match(r"clear(?:vars)?\b(.*)", code):
            names = cleared[1].split()
            return not names or not all(
                n.isidentifier() and n not in (self.case, "all") for n in names
            )
        if word := re.fullmatch(r"(\w+)\s*(?:\(\s*\))?", code):
            return word[1] not in {self.case, "catch", *_HARMLESS, *self.variables}
        return bool(re.fullmatch(rf"{self.case}\b.*(\+\+|--)|(\+\+|--){self.case}\b.*", code))

    def _doubt(
        self,
        names: tuple[str, ...],
        columns: frozenset[int] | None = None,
        value: str | None = None,
    ) -> None:
        what, context = (
            shown(" ".join(self.statement.split())),
            self.blocks or self.may_have_returned,
        )
        if context and context[-1] != self.statement:
            what += f", which depends on {shown(context[-1])},"
        reason = (
            f"line {self.line}: the statement {what} may change the data, and MATLAB code is not "
            "run; write the values into the matrices, or save the case again with MATPOWER's "
            "savecase"
        )
        for name in names:
            self.fields[name].doubts.append(Doubt(reason, columns, value))

    def _assign(self, target: str, value: str) -> None:
        if field := re.fullmatch(rf"{self.case}\s*\.\s*(\w+)\s*(.*)", target, re.DOTALL):
            if field[1] in FIELDS:
                self._assign_field(field[1], field[2], value)
            elif field[1] in IGNORED_FIELDS and not re.fullmatch(r"\[\s*\]", value):
                self.fields[field[1]] = Field()
            return
        is_zero = target.isidentifier() and value in self.zeros and not self.blocks
        names = _assigned_names(target)
        if self.case in names and value not in ("struct()", "struct"):
            self._doubt(FIELDS)
        self.variables.update(names)
        self.zeros.difference_update(names)
        self.zeros.update(names if is_zero else ())
        for name in () if re.fullmatch(r"idx_\w+(\(\))?", value) else names:
            if value != str(self.constants.get(name)):
                self.constants.pop(name, None)

    def _assign_field(self, name: str, index: str, value: str) -> None:
        certain = not self.blocks and not self.may_have_returned
        if certain and not index and (literal := re.fullmatch(r"\[([^\[\]]*)\]", value)):
            self.fields[name] = _matrix(literal[1], name, self.line)
            return
        # The last index follows the last comma that is outside brackets.
        pattern = r"\((.+),\s*(\[[^][]*\]|[^][(),]+?)\s*\)\s*([-+*/.^]*)"
        entry = re.fullmatch(pattern, index, re.DOTALL) if len(index) <= _LONGEST_INDEX else None
        columns = self._indices(entry[2]) if entry else None
        if entry is None or columns is None or re.fullmatch(r"\[\s*\]|''", value):
            self._doubt((name,))  # a deleted column would move the others
            return
        value, rows = str(self.constants.get(value, value)), self.fields[name].rows
        i = int(entry[1]) - 1 if entry[1].strip().isdecimal() else -1
        if entry[3] or not _NUMBER.fullmatch(value):
            self._doubt((name,), columns)
        elif certain and 0 <= i < len(rows) and max(columns) < len(rows[i]):
            for j in columns:
                rows[i][j] = value
        else:
            self._doubt((name,), columns, value)

    def _indices(self, text: str) -> frozenset[int] | None:
        """The columns, from 0, that a list of numbers, constants and ranges names, if it is one."""
        found: set[int] = set()
        for item in re.sub(r"\s*:\s*", ":", text.strip("[]")).replace(",", " ").split():
            ends = [str(self.constants.get(end, end)) for end in item.split(":")]
            if len(ends) > 2 or not all(re.fullmatch(r"[1-9]\d{0,2}", end) for end in ends):
                return None
            found.update(range(int(ends[0]) - 1, int(ends[-1])))
        return frozenset(found) or None


def _split_at_assignments(code: str) -> list[str]:
    """The pieces between the signs = that are neither comparisons nor inside brackets."""
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(r"[][(){}]|[<>~!=]?=", code):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] == "=" and depth == 0:
            pieces.append(code[start : mark.start()].strip())
            start = mark.end()
    return [*pieces, code[start:].strip()]


def _assigned_names(target: str) -> list[str]:
    """The variables in the target of an assignment, without their fields and indices."""
    names, depth = [], 0
    for token in re.findall(r"[(){}]|\.\s*\w+|[A-Za-z]\w*", target):
        depth += (token in "({") - (token in ")}")
        if depth == 0 and token[0].isalpha():
            names.append(token)
    return names


def _matrix(body: str, name: str, line: int) -> Field:
    rows = (row.replace(",", " ").split() for row in re.split(r"[;\n]", body))
    field = Field([row for row in rows if row])
    for i, row in enumerate(field.rows):
        for j in (j for j, token in enumerate(row) if not _NUMBER.fullmatch(token)):
            reason = (
                f"mpc.{name} (from line {line}), row {i + 1}, column {j + 1}: "
                f"{shown(row[j])} is not a plain number"
            )
            field.doubts.append(
                Doubt(reason, frozenset([j]) if _SCALAR.fullmatch(row[j]) else None)
            )
    return field


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement with its first line, without comments and with strings emptied."""
    parts: list[str] = []
    first = depth = hidden = 0
    for number, line in enumerate(text.split("\n"), 1):
        bare = line.strip()
        if bare in ("%{", "#{") or hidden:
            hidden += (bare in ("%{", "#{")) - (bare in ("%}", "#}"))
            continue
        if depth and not _SPECIAL.search(line):
            parts += line, "\n"
            continue
        tokens = [token for token in _TOKEN.findall(line) if token[0] not in "%#"]
        if tokens and tokens[-1].startswith("..."):
            tokens[-1] = " "
        elif tokens or not bare:
            tokens.append("\n")
        for token in tokens:
            if depth == 0 and token in (";", ",", "\n"):
                if parts:
                    yield first, "".join(parts).strip()
                parts = []
            elif parts or token.strip():
                first = first if parts else number
                depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
                if depth < 0:
                    raise MarketFileError(f"line {number}: {token!r} closes nothing")
                parts.append("''" if len(token) > 1 and token[0] in "'\"" else token)
    if depth:
        raise MarketFileError(f"line {first}: a bracket is never closed; is the file cut short?")
    if parts:
        yield first, "".join(parts).strip()
