"""Files that processes share: atomic writes, locks, and hashes of source code."""
