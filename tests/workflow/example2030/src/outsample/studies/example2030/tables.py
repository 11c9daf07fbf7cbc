from outsample.reporting.exhibit import Cell, Table


def table1(draws):
    cell = Cell("mean", "value", draws["value"].mean(), std_error=draws["value"].sem())
    return Table([cell, Cell("largest", "value", draws["value"].max())], ("",), f"{len(draws)}")


def table2(data):
    return Table([Cell("mean", "value", data.frame["value"].mean())], ("",), "all")
