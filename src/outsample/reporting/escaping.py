"""Keeps text as text in Markdown and LaTeX, but for exponents, which are raised."""

import re
import unicodedata

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
}
_MATH = {
    "<": "<", ">": ">", "|": "|", "−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx",
    "±": r"\pm", "×": r"\times", "·": r"\cdot", "∞": r"\infty", "√": r"\surd", "→": r"\to",
    "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil", "∈": r"\in", "′": "'",
    "ς": r"\varsigma", "λ": r"\lambda", "Λ": r"\Lambda", "ϕ": r"\phi", "φ": r"\varphi",
    "≻": r"\succ", "ℓ": r"\ell", "†": r"\dagger", "‡": r"\ddagger", "‖": r"\|",
}  # fmt: skip
_EXPONENT = re.compile(r"(?<=[^\W_])\^(?:\(([^()]+)\)|([^\W_]+))")


def split_exponents(text: str) -> list[str]:
    """The parts of ``text``, of which every second is an exponent.

    >>> split_exponents("T^(2/9) or 2^i")
    ['T', '2/9', ' or 2', 'i', '']
    """
    return [part for part in _EXPONENT.split(text) if part is not None]


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if character in _MATH:
        return f"${_MATH[character]}$"
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return f"$\\{letter.capitalize() if 'CAPITAL' in name else letter.lower()}$"
    for script, command in (("<super>", "textsuperscript"), ("<sub>", "textsubscript")):
        if unicodedata.decomposition(character).startswith(script):
            return f"\\{command}{{{latex(unicodedata.normalize('NFKC', character))}}}"
    return character


def latex(text: str) -> str:
    """``text`` for pdfLaTeX, with Greek letters and mathematical signs as their commands."""
    parts = ("".join(map(_latex_character, part)) for part in split_exponents(text))
    return "".join(f"\\textsuperscript{{{p}}}" if i % 2 else p for i, p in enumerate(parts))


def markdown(text: str) -> str:
    """``text`` for a paragraph or a table cell of Markdown."""
    return re.sub(r"([\\`*|<>\[\]$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", " ".join(text.split()))
