"""Load combinations as people write them: ``1.2D+1.6L``, ``ULS = 1,35(G1+G2) ± 1,5 W``, or just ``1.35 1.5``."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import NamedTuple

from femframes_core import FrameError, Term
from femframes_core._faults import Message

from .terms import (
    NAME,
    PLACE,
    Combination,
    Combinations,
    Succession,
    in_order,
    name_in,
    not_understood,
    placed,
    sign_choices,
)
from .values import NUMBER, coefficient, tidy

_EXAMPLE = "'1.35 G + 1.5 Q' for cases or arrays, '1.35 step 0 + 1.5 step 1', or '1.35 1.5' for the steps in order"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_DEEPEST_BRACKETS = 20

_LABEL = re.compile(r"""\s*(?:"([^"]+)"|'([^']+)'|([^="']+?))\s*[=:]""")
_BETWEEN_FORMULAS = re.compile(r"""("[^"\n]*"|'[^'\n]*'|\([^()\n]*\))|[;\r\n]""")
_COMMENT = re.compile(r"""(?m)("[^"\n]*"|'[^'\n]*')|(?:^|(?<=\s))#(?!\d).*""")  # "LC #1" is a name
_ENDS_OPEN = re.compile(r"(?<=[-+±=(])[ \t]*\n\s*")  # so the formula goes on in the next line
_STARTS_OPEN = re.compile(r"[^;\s]\s*\n\s*([-+±][ \t].*)")
_MANTISSA = r"\d+(?:[.,]\d+|\.)?|\.\d+"
_EXPONENT = r"(?P<letter>[eEdD])(?P<sign>[-+]?)(?P<digits>\d+)(?![.,]?\d)"
_COMPLEX_ENDING = rf"\s*[@∠]\s*(?i:{NUMBER})°?|[ij](?![\w.])"
_COMPLEX_IN_BRACKETS = r"\([-+\d\s.,;@∠°*ijeE]+\)"
_STARTS_AN_OPERAND = r"""[^\W\d]|["'(\[{]"""
# An x is a sign only where it cannot be a name: before a decimal, or between two things with nothing else to join them.
_TIMES = rf"[*×·⋅]|x(?=\d+[.,]\d|\s+(?!(?i:step|input)\s*-?\d)(?:[\d.]|{_STARTS_AN_OPERAND}))"


def parse_combinations(text: str, succession: Succession) -> Combinations:
    """One formula a line, or parted by semicolons. Blank lines, and comments after #, are passed over.

    >>> [one.name for one in parse_combinations("ULS = 1.35 G; G ± 1.5 W", Succession("input", 1)).members]
    ['ULS', 'G + 1.5 W', 'G - 1.5 W']
    """
    whole = _COMMENT.sub(lambda match: match[1] or "", "\n".join(tidy(text).splitlines()))
    if succession.size > 1 and len(_Reader(whole).bare_factors() or ()) == succession.size:
        return parse_formula(whole, succession)  # "1,35; 1,5" is one list of factors
    whole = _ENDS_OPEN.sub(" ", whole)
    if doubtful := _STARTS_OPEN.search(whole):
        raise FrameError(
            f"The line {doubtful[1]!r} may go on from the one before, or be a combination of its own. "
            "End the line before with that sign, or with a semicolon."
        )
    marked = _BETWEEN_FORMULAS.sub(lambda match: match[1] or "\n", whole)
    found = Combinations()
    for line in [line for line in marked.split("\n") if line.strip()] or [""]:
        found.extend(parse_formula(line, succession))
    return found


def parse_formula(text: str, succession: Succession, label: str = "") -> Combinations:
    """One combination, or with signs ±, one for each way to take them. ``label`` wins over a name in the text.

    >>> terms = parse_formula("2(G - U step 2)", Succession("step", 3)).terms
    >>> [(term.array, term.coefficient, term.step) for term in terms]
    [('G', 2.0, None), ('U', -2.0, 2)]
    """
    line = " ".join(tidy(text).splitlines()).replace("+/-", "±").removeprefix("=")  # as a spreadsheet starts one
    if named := _LABEL.match(line):
        label, line = label or named[1] or named[2] or named[3], line[named.end() :].strip()
    bare = _Reader(line)
    factors = bare.bare_factors()
    # "1.0E1+0.3E2" is two numbers, or else the cases E1 and E2.
    if factors is not None and (len(factors) == max(succession.size, 1) or not bare.refusals):
        found = bare.combinations(_for_each_in_turn(factors, succession), label)
        if succession.size > 1:  # so that each is named with its steps or inputs
            found.members = [Combination.of(member.terms, member.label) for member in found.members]
        return found
    reader = _Reader(line)
    try:
        return reader.combinations(reader.whole_sum(), label)
    except FrameError:
        if factors is not None:
            _for_each_in_turn(factors, succession)  # its refusal of their number says more
        raise


class _SignedTerm(NamedTuple):
    """``open_signs`` are the places in the text of the signs ± that it stands behind."""

    term: Term
    open_signs: tuple[int, ...] = ()

    def times(self, factor: complex, open_signs: tuple[int, ...] = ()) -> _SignedTerm:
        product = factor * complex(self.term.coefficient)  # type: ignore[arg-type]
        return _SignedTerm(replace(self.term, coefficient=product), open_signs + self.open_signs)


def _for_each_in_turn(factors: list[_SignedTerm], succession: Succession) -> list[_SignedTerm]:
    terms = in_order([one.term if one.term.coefficient else None for one in factors], succession, "0")
    used = [one for one in factors if one.term.coefficient]
    return [one._replace(term=term) for one, term in zip(used, terms)]


class _Reader:
    """A recursive descent parser of one formula.

    sum     = [sign] product {sign product}
    product = {factor [times]} operand {(times | "/") factor}
    operand = name [place] | place | "(" sum ")"
    """

    def __init__(self, line: str) -> None:
        self._line, self._position = line, 0
        self.refusals: dict[str, Message] = {}

    def combinations(self, terms: list[_SignedTerm], label: str) -> Combinations:
        places = sorted({place for one in terms for place in one.open_signs})
        members = []
        for signs, own_label in sign_choices(len(places), label):
            taken = dict(zip(places, signs))
            formula = "".join({1: "+", -1: "-"}.get(taken.get(k, 0), letter) for k, letter in enumerate(self._line))
            own = [one.times(math.prod(taken[place] for place in one.open_signs)).term for one in terms]
            members.append(Combination(own_label, " ".join(formula.split()), own))
        return Combinations(members, self.refusals)

    def bare_factors(self) -> list[_SignedTerm] | None:
        """The factors of a line that has nothing else, or None."""
        factors: list[_SignedTerm] = []
        while not self._is_at_end():
            is_parted = self._take(r",\s|;") or self._is_before(r"(?:\s|[-+±])", spaces=False) or not factors
            sign, open_signs = self._sign() or (1, ())
            factor = self._factor(stands_alone=True)
            if factor is None or not is_parted:
                return None
            factors.append(_SignedTerm(Term(None, sign * factor), open_signs))
        return factors or None

    def whole_sum(self) -> list[_SignedTerm]:
        terms = self._sum(depth=0)
        if not self._is_at_end():
            raise self._not_understood()
        return terms

    def _sum(self, depth: int) -> list[_SignedTerm]:
        terms: list[_SignedTerm] = []
        sign = self._sign() or (1, ())
        while True:
            terms += [term.times(*sign) for term in self._product(depth)]
            self._take(r",(?=\s+[-+])")
            if (following := self._sign()) is None:
                return terms
            sign = following

    def _sign(self) -> tuple[int, tuple[int, ...]] | None:
        """As a factor, and the place of the sign if it is ±. A program may write "+ -1.5 W"."""
        if self._is_before(r"\+-"):
            raise FrameError(f"In {self._line!r}, '+-' may be a minus or both signs. Write '-', or '±' or '+/-'.")
        if match := self._take("(±)"):
            return 1, (match.start(1),)
        if match := self._take(r"[-+](?:\s*-(?=[\d.]))?"):
            return (-1) ** match[0].count("-"), ()
        return None

    def _product(self, depth: int) -> list[_SignedTerm]:
        scale: complex = 1
        while (factor := self._factor(stands_alone=False)) is not None:
            scale *= factor / self._divisor()
            if not self._take(_TIMES) and self._is_before(r"[\d.]"):
                raise self._not_understood()
        terms = self._operand(depth)
        scale /= self._divisor()
        while self._take(_TIMES):
            scale *= self._signed_factor() / self._divisor()
        return [term.times(scale) for term in terms]

    def _operand(self, depth: int) -> list[_SignedTerm]:
        if depth < _DEEPEST_BRACKETS and (opening := self._take(r"([(\[{])")):
            terms = self._sum(depth + 1)
            if not self._take(re.escape(_CLOSING[opening[1]])):
                raise self._not_understood()
            return terms
        name, place = self._take(NAME), self._take(PLACE)
        if not (name or place):
            raise self._not_understood()
        term = Term(name_in(name) if name else None)
        return [_SignedTerm(placed(term, place) if place else term)]

    def _divisor(self) -> complex:
        divisor = self._signed_factor() if self._take("/") else 1
        if not divisor:
            raise FrameError(f"The text {self._line!r} divides by zero. Correct it.")
        return divisor

    def _signed_factor(self) -> complex:
        sign = -1 if self._take("-") else 1
        factor = self._factor(stands_alone=True)
        if factor is None:
            raise self._not_understood()
        return sign * factor

    def _factor(self, stands_alone: bool) -> complex | None:
        """One that ``stands_alone`` needs no operand after it."""
        start = self._position
        if match := self._take(f"({_COMPLEX_IN_BRACKETS})"):
            try:
                return coefficient(match[1])
            except FrameError:  # such as (2E), where E is a case
                self._position = start
                return None
        if not (match := self._take(f"({_MANTISSA})")):
            return None
        number = self._with_point(match[1])
        number += self._exponent(number, stands_alone)
        ending = self._take(_COMPLEX_ENDING, spaces=False)
        value = coefficient(number + (ending[0] if ending else ""))
        return value / 100 if self._take("%") else value

    def _with_point(self, number: str) -> str:
        """A comma is a decimal one unless it may set off thousands, and no other number shows that it does not."""
        decimal_comma = r"(?<![\d.])0,\d|\d,(?:\d\d?|\d{4,})(?!\d)"
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", number) and not re.search(decimal_comma, self._line):
            raise FrameError(
                f"In {self._line!r}, the comma of {number} is ambiguous. "
                f"Write {number.replace(',', '.')} or {number.replace(',', '')}."
            )
        return number.replace(",", ".")

    def _exponent(self, mantissa: str, stands_alone: bool) -> str:
        """That of 1e-3 G, but not of 1.2D+1L or 1.0E1+0.3E2, where D, E1 and E2 are cases. Empty if there is none."""
        start, match = self._position, self._take(_EXPONENT, spaces=False)
        if match is None:
            return ""
        letter, sign, digits = match["letter"].upper(), match["sign"], match["digits"]
        is_padded = bool(sign) and len(digits) > 1 and digits.startswith("0")  # as only a program writes it
        touches_operand = self._is_before(_STARTS_AN_OPERAND, spaces=False) and not self._is_before(r"[ij]\b")
        has_operand = bool(self._is_before(rf"(?:{_TIMES})?\s*(?:{_STARTS_AN_OPERAND})"))
        if is_padded or stands_alone:
            is_exponent = True
        elif letter == "D":  # Fortran's is far rarer than the dead load
            is_exponent = has_operand and not sign and not touches_operand
        else:
            is_exponent = has_operand and not (sign == "+" and touches_operand)
        if not is_exponent:
            self._position = start
            return ""
        if not is_padded:
            rest = re.split(r"[^\w.]", self._line[start:])[0]
            self.refusals[rest] = Message(
                f"In {self._line!r}, {mantissa}{match[0]} may be one number, or {mantissa} times {rest!r}. "
                f"Write the number without an exponent, or put a space before {rest}."
            )
        return f"e{sign}{digits}"

    def _take(self, pattern: str, spaces: bool = True) -> re.Match[str] | None:
        """Step over what matches next, and any ``spaces`` before it."""
        match = self._is_before(pattern, spaces)
        if match:
            self._position = match.end()
        return match

    def _is_before(self, pattern: str, spaces: bool = True) -> re.Match[str] | None:
        return re.compile(rf"\s*(?:{pattern})" if spaces else pattern).match(self._line, self._position)

    def _is_at_end(self) -> bool:
        return not self._line[self._position :].strip()

    def _not_understood(self) -> FrameError:
        return not_understood(self._line, self._position, _EXAMPLE)
