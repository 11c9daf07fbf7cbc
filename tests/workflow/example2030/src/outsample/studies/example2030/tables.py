from outsample.reporting.exhibit import Cell, Claim, Effect, Table


def table1(draws):
    cell = Cell("mean", "value", draws["value"].mean(), std_error=draws["value"].sem())
    return Table([cell, Cell("largest", "value", draws["value"].max())], ("",), f"{len(draws)}")


def table2(data):
    mean = data.frame["value"].mean()
    effect = Effect("Mean of the data", mean, "above", 1).with_error(0.1)
    claim = Claim.from_effects("The mean is above <b>1</b>.", effect, headline=True)
    return Table([Cell("mean", "value", mean)], ("",), "all", claims=[claim])
