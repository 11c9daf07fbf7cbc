"""What a run was made with."""

import subprocess

from outsample import paths


def current_commit() -> str:
    """The clone's commit, marked if its files are changed; empty outside a clone."""
    if not (paths.PROJECT / ".git").exists():
        return ""
    command = ["git", "--no-optional-locks", "-C", str(paths.PROJECT)]
    try:
        commit = subprocess.check_output([*command, "rev-parse", "--short=12", "HEAD"], text=True)
        changes = subprocess.check_output([*command, "status", "--porcelain", "-uno"], text=True)
    except (OSError, subprocess.CalledProcessError):
        return ""
    return commit.strip() + "+changes" * bool(changes)
