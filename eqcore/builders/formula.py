"""A road's time as people write it: 45, f/100, 10 + 0.02x, 5(1 + (f/900)^4).

The text is parsed and multiplied out. It is never run.
"""

import ast
import re
from math import isfinite
from typing import NamedTuple

from eqcore.errors import InputError

MAX_POWER = 10

Terms = dict[float, float]  # factors, by the power of the flow

_EXAMPLES = "Write minutes such as 45, f/100 or 10 + f/50, where f is the flow."
_SIGNS = str.maketrans(
    {"^": "**", "²": "**2", "³": "**3", "⁴": "**4", "×": "*", "·": "*", "÷": "/", "−": "-"}
)
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)


class Formula(NamedTuple):
    """empty + slope·flow^power."""

    empty: float
    slope: float
    power: float


def read_time(text: str) -> Formula:
    """Raises InputError, with what to write instead."""
    terms = _read(re.sub(r"min(ute)?s?\s*$", "", text.lower()), _EXAMPLES)
    if any(factor < 0 for factor in terms.values()):
        raise InputError("A time cannot be below 0, or fall as the flow grows.")
    empty = terms.pop(0, 0.0)
    if len(terms) > 1:
        raise InputError("Use one power of the flow f, as in 10 + (f/500)^2.")
    power, slope = terms.popitem() if terms else (1.0, 0.0)
    if not 1 <= power <= MAX_POWER:
        raise InputError(f"Give the flow f a power from 1 to {MAX_POWER}.")
    return Formula(empty, slope, power)


def read_number(text: str) -> float:
    """Raises InputError."""
    terms = _read(text.lower(), advice := "Write a number, such as 1500.")
    if terms.keys() - {0}:
        raise InputError(advice)
    return terms.get(0, 0.0)


def _read(text: str, advice: str) -> Terms:
    text = _THOUSANDS.sub(lambda found: found[0].replace(",", ""), text)
    if "," in text:
        raise InputError("Write decimals with a point, as in 1.5.")
    text = re.sub("flow|x|v", "f", text.translate(_SIGNS).strip())
    try:
        text = _NUMBER.sub(lambda found: repr(float(found[0])), text)
        if not re.fullmatch(r"[\d.ef+\-*/() ]+", text, re.ASCII):
            raise ValueError
        # 2f, 2(…) and f(…) are products. 1/2f is left alone: it has two readings.
        if re.search(r"/ *[\d.e+-]*[\d.] *[f(]", re.sub(r"(?<!e)[+-]", "#", text)):
            raise InputError("Use brackets or *, as in (1/2)*f.")
        terms = _terms(ast.parse(re.sub(r"(?<=[\d)f]) *(?=[f(])", "*", text), mode="eval").body)
        if not all(map(isfinite, (*terms, *terms.values()))):
            raise ValueError
    except InputError:
        raise
    except (SyntaxError, ValueError, ArithmeticError, RecursionError):
        raise InputError(advice) from None
    return terms


def _terms(node: ast.expr) -> Terms:
    match node:
        case ast.Constant(float(number)):
            return _sum({0: number})
        case ast.Name("f"):
            return {1: 1.0}
        case ast.UnaryOp(ast.USub(), operand):
            return _product({0: -1.0}, _terms(operand))
        case ast.BinOp(left, ast.Add(), right):
            return _sum(_terms(left), _terms(right))
        case ast.BinOp(left, ast.Sub(), right):
            return _sum(_terms(left), _product({0: -1.0}, _terms(right)))
        case ast.BinOp(left, ast.Mult(), right):
            return _product(_terms(left), _terms(right))
        case ast.BinOp(left, ast.Div(), right):
            return _product(_terms(left), _raised(_terms(right), {0: -1.0}))
        case ast.BinOp(left, ast.Pow(), right):
            return _raised(_terms(left), _terms(right))
    raise ValueError


def _sum(*parts: Terms) -> Terms:
    total: Terms = {}
    for part in parts:
        for power, factor in part.items():
            total[power] = total.get(power, 0.0) + factor
    return {power: factor for power, factor in total.items() if factor}


def _product(left: Terms, right: Terms) -> Terms:
    return _sum(*({p + q: a * b} for p, a in left.items() for q, b in right.items()))


def _raised(base: Terms, exponent: Terms) -> Terms:
    """Only a single term that is above 0 can be raised, and only to a number."""
    [(power, factor)] = base.items()
    if factor < 0 or exponent.keys() - {0}:
        raise ValueError
    by = exponent.get(0, 0.0)
    return {power * by: factor**by}
