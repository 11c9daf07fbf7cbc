import pytest

from outsample.reading.source import Source


@pytest.fixture
def notes():
    """What the reader has told the user."""
    return []


@pytest.fixture
def file(tmp_path, notes):
    """Save text, lines or bytes, and return the source with these reading choices."""

    def save(content, **choices):
        if isinstance(content, list):
            content = "\n".join(content) + "\n"
        path = tmp_path / "my data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Source(path, notify=notes.append, **choices)

    return save
