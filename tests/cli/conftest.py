import json
from dataclasses import dataclass

import pytest

from outsample.cli.main import main


def _refuse(constant):
    raise AssertionError(f"{constant} is not valid JSON")


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=_refuse)


@pytest.fixture
def run(capsys):
    """Run the command line in this process: ``run("compare", path, "--json").json``."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def real(mirror):
    folder = mirror.resolve().parent / "files" / "real"
    if not folder.is_dir():
        pytest.skip("needs the folder 'files/real' beside OUTSAMPLE_MIRROR")
    return folder
