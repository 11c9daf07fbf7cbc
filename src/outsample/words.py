"""Wording that messages, tables and pages share."""


def counted(count: int, noun: str) -> str:
    """``1 period``, or ``1,200 periods``."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
