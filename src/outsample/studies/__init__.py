"""The studies: ours are packages here, and others are found in the folders that a run names."""

import sys

from outsample.files.study_folders import StudyFinder

sys.meta_path.append(StudyFinder)
