"""Model formulas in lme4's notation. They are parsed here, and never evaluated as code."""

import re
from dataclasses import replace
from itertools import combinations

from massmark.errors import InputError
from massmark.io.design import Design
from massmark.study.design import read_variable
from massmark.study.sheet import Sheet

Term = list[str]

_TOKEN = re.compile(r"\s*(`[^`]+`|[\w.]+|\S)")
_NAME = re.compile(r"`[^`]+`|(?![01]$)[\w.]+")
_MOST_INTERACTING = 4
_ALLOWED = "It may hold column names, factor(name), a:b, a*b, (1 | a), (1 | a:b) and (1 | a/b), joined by +."


class _Parser:
    """Collects the fixed and the random terms, and the columns that are to be read as labels."""

    def __init__(self, text: str) -> None:
        tokens = _TOKEN.findall(text)
        self._tokens = tokens[tokens.index("~") + 1 :] if "~" in tokens[:2] else tokens
        self.fixed: list[Term] = []
        self.random: list[Term] = []
        self.labels: set[str] = set()
        self._term()
        while self._take("+"):
            self._term()
        if self._tokens:
            self._refuse()

    def _take(self, token: str) -> bool:
        found = self._tokens[:1] == [token]
        del self._tokens[:found]
        return found

    def _expect(self, *tokens: str) -> None:
        for token in tokens:
            if not self._take(token):
                self._refuse()

    def _refuse(self) -> None:
        place = f"'{' '.join(self._tokens[:4])}'" if self._tokens else "its end"
        raise InputError(f"inference.formula cannot be read at {place}. {_ALLOWED}")

    def _name(self) -> str:
        wrapped = self._tokens[:2] == ["factor", "("]
        del self._tokens[: 2 * wrapped]
        if not self._tokens or not _NAME.fullmatch(self._tokens[0]):
            self._refuse()
        name = self._tokens.pop(0).strip("`")
        if wrapped:
            self._expect(")")
            self.labels.add(name)
        return name

    def _joined(self, sign: str) -> list[Term]:
        """Read interactions such as a:b, separated by `sign`."""
        parts = [[self._name()]]
        while (more := self._take(sign)) or self._take(":"):
            parts += [[]] * more
            parts[-1] = [*parts[-1], self._name()]
        return parts

    def _term(self) -> None:
        if self._take("("):
            self._expect("1", "|")
            parts = self._joined("/")
            self._expect(")")
            self.random += [sum(parts[: depth + 1], []) for depth in range(len(parts))]
        elif not self._take("1"):
            parts = self._joined("*")
            if sum(map(len, parts)) > _MOST_INTERACTING:
                raise InputError(
                    f"inference.formula: at most {_MOST_INTERACTING} columns can interact."
                )
            sizes = range(1, len(parts) + 1)
            self.fixed += [
                sum(chosen, []) for size in sizes for chosen in combinations(parts, size)
            ]


def with_formula(design: Design, sheet: Sheet, text: str) -> Design:
    """Return the design with the formula's terms, and with the columns that they need."""
    parsed, columns = _Parser(text), dict(design.columns)
    tested = design.roles["outcome"] or design.roles["group"]

    def resolved(terms: list[Term], as_labels: bool) -> list[Term]:
        distinct: dict[frozenset[str], Term] = {}
        for term in terms:
            headings = []
            for name in term:
                cells, heading = (
                    sheet.column(name, "inference.formula"),
                    sheet.heading(name) or name,
                )
                if heading != tested and (
                    name in parsed.labels or (as_labels and heading not in columns)
                ):
                    columns[heading] = [cell or None for cell in cells]
                elif heading not in columns:
                    columns[heading] = read_variable(sheet, heading)
                headings.append(heading)
            distinct.setdefault(frozenset(headings), list(dict.fromkeys(headings)))
        return list(distinct.values())

    fixed, random = resolved(parsed.fixed, False), resolved(parsed.random, True)
    if [tested] not in fixed:
        raise InputError(f"inference.formula lacks '{tested}', which is what is tested. Add it.")
    present = set(map(frozenset, fixed))
    for term in fixed:
        for margin in (set(term) - {name} for name in term if len(term) > 1):
            if margin not in present:
                raise InputError(
                    f"inference.formula has {':'.join(term)} without {':'.join(sorted(margin))}. "
                    f"Write {' * '.join(term)}."
                )
    needed = dict.fromkeys(name for term in fixed + random for name in term if name != tested)
    roles = design.roles | {"covariates": list(needed), "terms": {"fixed": fixed, "random": random}}
    return replace(design, columns=columns, roles=roles)


def formula_notices(design: Design) -> list[str]:
    """Warn of a formula under which replicates would count as independent."""
    terms, nesting = design.roles["terms"], design.take(design.testable).nesting()
    notices = []
    named = {name for term in terms["random"] for name in term}
    if (
        nesting
        and design.roles["subject"] not in named
        and len(set(design.units)) < len(design.units)
    ):
        notices.append(
            f"inference.formula has no (1 | {design.roles['subject']}), so replicates count as "
            "independent and the p-values are too small."
        )
    if lost := int((~design.testable & ~design.is_qc).sum()):
        notices.append(
            f"Samples left out of the tests for lack of a value that the formula needs: {lost}."
        )
    return notices
