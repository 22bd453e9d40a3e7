"""The names that the program gives to symbols."""
import re
import unicodedata
from typing import Any, TypeVar

from .errors import InputError

Item = TypeVar("Item")
SHAPES = {"ς": "varsigma", "ϑ": "vartheta", "ϖ": "varpi", "ϱ": "varrho", "ϰ": "varkappa"}


def written_out(character: str) -> str:
    """λ is lambda, and ₀ is 0."""
    plain = unicodedata.normalize("NFKC", character)
    letter = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(plain[0], ""))
    if letter is None:
        return plain
    name = letter[2].lower().replace("lamda", "lambda")
    return SHAPES.get(character, name if letter[1] == "SMALL" else name.capitalize())


def name_of(symbol: Any) -> str:
    """A name that a file can declare. Greek is written out, and LaTeX loses its braces and backslashes."""
    typed = symbol if isinstance(symbol, str) else symbol.name
    name = "".join(map(written_out, re.sub(r"[\\{}]", "", typed)))
    if not name.isidentifier() or name == "I":
        raise InputError(f"{symbol!r} cannot be a name in a system; use letters, digits and _, but not I")
    return name


class ByName(dict[str, Item]):
    """Its keys are the program's names. A symbol, or a name in Greek, finds the same item."""

    def __missing__(self, key: Any) -> Item:
        if (isinstance(key, str) or hasattr(key, "name")) and name_of(key) in self:
            return self[name_of(key)]
        raise KeyError(key)
