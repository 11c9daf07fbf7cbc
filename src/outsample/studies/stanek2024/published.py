"""The paper's own value of each effect, from its transcribed tables."""

from outsample.studies.manifest import Tables


def effects(tables: Tables) -> dict[str, float]:
    """Ratios within Tables 3.1 and 3.2. The trial's are geometric means over two frequencies."""
    waves, m4 = tables("table1"), tables("table2")
    effects = {"M6: RPS of the submitted forecasts": tables("table_m6")["Submitted"]["Mean"]}
    for shots in ("K=5", "K=10"):
        errors = waves[f"{shots} / MSE"]
        lead = errors.filter(regex="^(MAML|Meta-SGD)").min() / errors["MtMs"]
        effects[f"Sine waves, {shots}: best of MAML, Meta-SGD ÷ MtMs, in MSE"] = lead
        effects[f"Sine waves, {shots}: MSE of MtMs"] = errors["MtMs"]
    mtms, rivals = m4.loc["OLS (localized via MtMs)"], m4.drop("OLS (localized via MtMs)")
    for frequency in ("Quarterly", "Monthly", "Weekly"):
        lead = mtms[frequency] / rivals[frequency].min()
        effects[f"M4 {frequency.lower()}: MASE of MtMs ÷ the best rival's"] = lead
    for rival, rows in (("pooled OLS", "pooled"), ("the best clustering", "clusters")):
        leads = mtms / rivals.filter(like=rows, axis="index").min()
        effects[f"MASE of MtMs ÷ that of {rival}"] = (leads["Quarterly"] * leads["Monthly"]) ** 0.5
    return effects
