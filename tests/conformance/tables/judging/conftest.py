import numpy as np
import pytest
import tomli_w

from conformance import verify


@pytest.fixture
def survey(swiss):
    """The Swiss data, with a factor, weights and a two-valued column made from them."""
    table = swiss.rename(columns={"Infant.Mortality": "Infant"})
    faith = np.select([table["Catholic"] > 90, table["Catholic"] < 9], ["cath", "prot"], "mixed")
    return table.assign(faith=faith, w=1 + table.index % 3, rural=(table["Agriculture"] > 50) * 1)


@pytest.fixture
def judged(tmp_path):
    """Verify claims on a table, on a [data] table, or on nothing. Return the findings by key."""

    def run(data, *claims):
        if hasattr(data, "to_csv"):
            data.to_csv(tmp_path / "d.csv", index=False)
            data = {"table_file": "d.csv"}
        case = {"format": 2, "claims": [{"method": "regression", **each} for each in claims]}
        (file := tmp_path / "case.toml").write_text(
            tomli_w.dumps(case | ({"data": data} if data else {}))
        )
        run.whole = verify(file)
        prefix = len(claims) > 1
        return {f"{each.claim}: " * prefix + each.key: each for each in run.whole.findings}

    return run


@pytest.fixture(scope="session")
def printed():
    def spell(value, digits=7):
        if isinstance(value, dict):
            return {key: spell(each, digits) for key, each in value.items()}
        if isinstance(value, list):
            return [spell(each, digits) for each in value]
        return f"{value:#.{digits}g}" if isinstance(value, float) else value

    return spell


@pytest.fixture(scope="session")
def verdicts():
    def group(found):
        grouped = {}
        for key, each in found.items():
            grouped.setdefault(str(each.verdict), []).append(key)
        return grouped

    return group


@pytest.fixture(scope="session")
def coefficients():
    """The coefficient table of a statsmodels fit, by the keys of a case."""

    def table(fit, *keys):
        limits = fit.conf_int()
        columns = {"b": fit.params, "se": fit.bse, "t": fit.tvalues, "p": fit.pvalues}
        columns |= {"lower": limits[0], "upper": limits[1]}
        return {
            name: {key: float(columns[key][name]) for key in keys or columns}
            for name in fit.params.index
        }

    return table
