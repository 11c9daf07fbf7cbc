from outsample.studies.manifest import Exhibit, Study

STUDY = Study(
    id="example2030",
    title="An example",
    citation="Nobody (2030)",
    exhibits=(
        Exhibit("table1", "The mean of <b>draws</b>.", "tables:table1", ("draws",)),
        Exhibit("table2", "The mean of the data.", "tables:table2", ("data",)),
    ),
)
