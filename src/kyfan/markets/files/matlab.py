"""The matrices of a MATPOWER case file, found without running it.

A case is a MATLAB program. Literal matrices and assignments of one number to one entry are
understood. Any other statement that could change a wanted matrix is refused.
"""

import re
from collections.abc import Iterator, Sequence

from .text import MarketFileError, shown

Matrix = list[list[float]]

_NUMBER = r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?|[Ii]nf|NaN|nan)"
_SPECIAL = re.compile(r"""[%#'"()\[\]{}]|\.\.\.""")
_TOKEN = re.compile(
    r"""[%#].*|\.\.\..*|(?<![\w)\]}.'])'(?:[^']|'')*'|"(?:[^"]|"")*"|[^%#'"()\[\]{};,.]+|."""
)
_CONTROL = re.compile(r"(if|for|parfor|while|switch|try|do|unwind_protect)\b")


def read_matrices(text: str, wanted: Sequence[str]) -> dict[str, Matrix]:
    """The final value of each wanted field of the case."""
    found: dict[str, Matrix] = {}
    case = "mpc"
    for k, (line, statement) in enumerate(_statements(text)):
        if re.match(r"function\b", statement) and k == 0:
            head = re.match(r"function\s*\[?\s*(\w+)\s*\]?\s*=", statement)
            if head is None:
                raise MarketFileError(
                    f"line {line}: only version 2 cases, 'function mpc = ...', are read; "
                    "convert this one with MATPOWER's loadcase and savecase"
                )
            case = head[1]
            continue
        if re.match(r"(function|return|end|endfunction)\b", statement):
            break
        if statement == "define_constants":
            continue
        target, equals, value = (part.strip() for part in statement.partition("="))
        field = re.match(rf"{case}\s*\.\s*(\w+)\s*(.*)", target, re.DOTALL)
        if not equals or _CONTROL.match(statement):
            understood = False
        elif field is None:
            understood = not re.search(rf"\b{case}\b", target) or value in ("struct()", "struct")
        else:
            understood = field[1] not in wanted or _assign(found, field[1], field[2], value, line)
        if not understood:
            raise MarketFileError(
                f"line {line}: the statement {shown(' '.join(statement.split()))} may change the "
                "data, and MATLAB code is not run; write the values into the matrices, or save "
                "the case again with MATPOWER's savecase"
            )
    for name in wanted:
        if not found.get(name):
            raise MarketFileError(f"the case has no mpc.{name}, or it is empty or commented out")
    return found


def _assign(found: dict[str, Matrix], name: str, index: str, value: str, line: int) -> bool:
    """Carry out an assignment to a field, and say whether it was understood."""
    if not index:
        literal = re.fullmatch(r"\[([^\[\]]*)\]", value)
        if literal:
            found[name] = _matrix(literal[1], name, line)
        return bool(literal)
    entry = re.fullmatch(r"\(\s*(\d+)\s*,\s*(\d+)\s*\)", index)
    if entry is None or not re.fullmatch(_NUMBER, value):
        return False
    matrix, i, j = found.get(name, []), int(entry[1]) - 1, int(entry[2]) - 1
    inside = 0 <= i < len(matrix) and 0 <= j < len(matrix[i])
    if inside:
        matrix[i][j] = _float(value)
    return inside


def _float(token: str) -> float:
    return float(token.lower().replace("d", "e"))


def _matrix(body: str, name: str, line: int) -> Matrix:
    matrix: Matrix = []
    is_number = re.compile(_NUMBER).fullmatch
    for row in re.split(r"[;\n]", body):
        tokens = row.replace(",", " ").split()
        for column, token in enumerate(tokens, 1):
            if not is_number(token):
                raise MarketFileError(
                    f"mpc.{name} (from line {line}), row {len(matrix) + 1}, column {column}: "
                    f"{shown(token)} is not a plain number"
                )
        if tokens:
            matrix.append([_float(token) for token in tokens])
    return matrix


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
