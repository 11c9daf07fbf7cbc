"""Saves what was fetched as a mirror, for an archive or a machine without a network."""

import shutil
from collections.abc import Sequence

from outsample import paths
from outsample.datasets.catalogue import catalogue
from outsample.datasets.receipts import describe, verified_files
from outsample.files.atomic import atomic_path, write_text
from outsample.pipeline import storage


def mirror(names: Sequence[str]) -> None:
    """Copy the files of these data sets, each set with a note of its owner's credit and terms."""
    datasets = catalogue()
    for name in names:
        _, dataset = datasets[name]
        receipt, _ = storage.load(paths.receipt(name))
        files = verified_files(dataset, receipt)
        for file, cached in files.items():
            with atomic_path(paths.MIRROR / file.path) as partial:
                shutil.copyfile(cached, partial)
        if files:
            origin = describe(dataset, receipt)
            lines = [dataset.title, f"{origin['status'].capitalize()}: {origin['note']}."]
            lines += [f"Credit: {dataset.citation}.", f"Terms: {dataset.terms}."]
            write_text(paths.MIRROR / f"{name}.txt", "\n".join(lines) + "\n")
    paths.MIRROR.mkdir(parents=True, exist_ok=True)
    print(f"The mirror is {paths.MIRROR.resolve()}. To use it, set OUTSAMPLE_MIRROR to its path.")
