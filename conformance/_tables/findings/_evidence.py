"""A claim's data, under one choice of conventions and in one version of the inputs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from conformance._claims._data import column_rounding
from conformance._claims._engines import Legacy
from conformance._claims.tables._read import TableClaim
from conformance._tables.findings import _conventions as conventions
from conformance._tables.findings._clusters import Clusters
from conformance._tables.findings._conventions import Conventions, NotCheckable
from conformance._tables.findings._effects import Absorbed, Effects, level_codes, without_singletons
from conformance._tables.findings._samples import Columns, Rows, Sample, Summary
from conformance._tables.findings._terms import references
from modern._internals import (
    Column,
    Floats,
    Formula,
    bare,
    columns_in,
    design,
    hint,
    known_columns,
    listing,
    parse,
    quote,
    warn,
)

_SHAPING = (  # the conventions on which a sample depends
    *("rows", "weights", "storage", "scaling", "count", "recoded", "n", "full"),
    *("unabsorbed", "singletons", "constant", "other_intercept"),
)


@dataclass(eq=False)
class Evidence:
    """Makes the sample for each formula, once.

    At most one of the last four fields is set, for another version than the inputs as given.
    """

    claim: TableClaim
    others: Sequence[TableClaim]  # all the claims of the case on the same data
    assumed: Conventions
    decisions: dict[Any, Any] = field(default_factory=dict)  # made on the inputs as given
    effects: dict[Any, Effects] = field(default_factory=dict)  # by their rows, for all conventions
    ports: Legacy | None = None
    noisy: bool = False
    shifts: Floats | None = None  # (versions, inputs): a matrix's inputs, in their half-units
    rng: np.random.Generator | None = None  # draws raw data within their rounding

    def __post_init__(self) -> None:
        self.dataset, self.options = self.claim.dataset, self.claim.options
        self.cache: dict[Any, Any] = {}
        self.samples: dict[Any, Any] = {}  # shared with other conventions that leave them the same

    def version(self, **fields: Any) -> "Evidence":
        return replace(self, **fields)

    def kept_version(self, key: Any, **fields: Any) -> "Evidence":
        """Return a version whose samples are made once for all the conventions that share ours."""
        version = self.version(**fields)
        version.samples = self.samples.setdefault(key, {})
        return version

    @cached_property
    def before_rescaling(self) -> "Evidence":
        return replace(self, assumed=replace(self.assumed, scaling=Conventions.scaling))

    def decide(self, question: Any, answer: Callable[[], Any]) -> Any:
        """Make a choice once, on the inputs as given, so that every version compares the same."""
        if question not in self.decisions:
            try:
                self.decisions[question] = answer()
            except NotCheckable as reason:  # a long search that failed is not repeated
                self.decisions[question] = reason
        if isinstance(self.decisions[question], NotCheckable):
            raise self.decisions[question]
        return self.decisions[question]

    def under(self, assumed: Conventions) -> "Evidence":
        """Return the evidence under other conventions, keeping the samples if they are the same."""
        other = Evidence(self.claim, self.others, assumed, effects=self.effects)
        is_same = all(getattr(assumed, key) == getattr(self.assumed, key) for key in _SHAPING)
        if is_same and other._grouping_with_gaps == self._grouping_with_gaps:
            other.samples = self.samples
        return other

    @property
    def errors(self) -> str:
        """The kind of standard errors: for clustered ones, their correction."""
        usual = {"robust": conventions.ROBUST[0], "unstated": "classical"}
        usual |= {"clustered": "CR1"} if "cluster" in self.options else {}
        return self.assumed.errors or usual.get(self.claim.errors, self.claim.errors)

    @cached_property
    def cluster(self) -> str | None:
        """The column by which the errors are clustered, if they are."""
        if self.errors not in conventions.CORRECTIONS:
            return None
        return self.assumed.cluster or self._column(self.options["cluster"])

    @cached_property
    def absorbed(self) -> list[str]:
        """The columns whose levels are fixed effects."""
        named = self.options.get("absorb", ())
        return [self._column(name) for name in named if name not in self.assumed.unabsorbed]

    def _column(self, name: str) -> str:
        table = self.dataset.table
        if table is None:
            raise NotCheckable("this takes the raw data, and only a matrix was given")
        found = [name] if name in table else [x for x in table if x.casefold() == name.casefold()]
        if len(found) != 1:
            raise ValueError(f"the data have no column {name!r}: {hint(name, list(table))}")
        return found[0]

    @cached_property
    def _grouping_with_gaps(self) -> list[str]:
        """The columns of clusters and effects that some rows lack. Those rows are not used."""
        if (table := self.dataset.table) is None:
            return []
        named = [self.cluster] if self.cluster and not self.assumed.cluster else []
        return [name for name in (*named, *self.absorbed) if table[name].hasnans]

    @property
    def used_rows(self) -> pd.DataFrame:
        """The rows of the data that the claim's own formula uses."""
        return self._table.iloc[self.sample.rows.design.rows]

    def clusters(self, rows: Rows, columns: Columns) -> Clusters:
        if self.cluster is None:
            raise NotCheckable("the column of the clusters is not known: name it with `cluster`")
        if (key := (rows, columns, self.cluster)) not in self.samples:
            self.samples[key] = Clusters(rows, columns, level_codes(self.used_rows[self.cluster]))
        return self.samples[key]

    @property
    def sample(self) -> Sample:
        """The sample of the claim's own formula."""
        return self.sample_of(self.options["formula"])

    def sample_of(self, formula: str, *, standardized: bool = False) -> Sample:
        """Return the sample of a formula. Any other than the claim's own gets the same rows."""
        if (key := (formula, standardized)) not in self.samples:
            is_matrix = self.dataset.table is None
            self.samples[key] = (
                self._summary(formula) if is_matrix else self._rows(formula, standardized)
            )
        return self.samples[key]

    @cached_property
    def names(self) -> tuple[str, ...]:
        table = self.dataset.table
        return self.dataset.data.names if table is None else known_columns(table)

    @cached_property
    def formula(self) -> Formula:
        return parse(self.options["formula"], self.names)

    def variable(self, name: str) -> str:
        """Write a printed variable as a formula does: it is a column, or else an expression."""
        is_column = name.casefold() in (known.casefold() for known in self.names)
        return quote(name) if is_column or "(" not in name else name

    def variables(self, claim: TableClaim) -> list[str]:
        """Return the columns that a claim uses."""
        formulae = [
            claim.options[key] for key in ("formula", "previous", "full") if key in claim.options
        ]
        named = [*claim.options.get("variables", ()), *claim.layout.get("excluded", ())]
        if claim.method == "descriptives":
            named += [
                name
                for entry in claim.entries
                if entry.path[0] != "other"
                for name in entry.path[1:]
            ]
        formulae += [f"{self.variable(name)} ~ 1" for name in dict.fromkeys(named)]
        used = (name for formula in formulae for name in parse(formula, self.names).variables)
        return list(dict.fromkeys(used))

    def largest_formula(self) -> str:
        """Return the largest model that the table considers, by the conventions."""
        own = self.formula
        if self.assumed.full == "every":
            apart = (own.variables[0], self.options.get("weights"))
            added = (quote(name) for name in self.dataset.data.names if name not in apart)
            return " + ".join([own.text, *added])
        if self.claim.method != "regression":
            return own.text
        formulae = (other.options.get("formula") for other in self.others)
        models = (parse(formula, self.names) for formula in formulae if formula)
        rivals = [model for model in models if model.response == own.response]
        return max([own, *rivals], key=lambda model: len(model.terms)).text

    def _rows(self, formula: str, standardized: bool) -> Rows:
        table, options = self._table_and_options(formula, standardized)
        made = self._design(table, formula, options)
        if self.absorbed and self.assumed.singletons == "dropped":
            kept = without_singletons(self._levels(table, made))
            by_row = {key: getattr(made, key) for key in ("x", "y", "weights", "rows")}
            made = replace(made, **{k: v[kept] for k, v in by_row.items() if v is not None})
        if made.weights is not None and self.assumed.weights == conventions.ANALYTIC:
            made = replace(made, weights=made.weights / made.weights.mean())
        frequencies = self.assumed.weights == conventions.FREQUENCIES
        rows = Rows(made, frequencies=frequencies, ports=self.ports, noisy=self.noisy)
        return self._less_effects(rows, self._levels(table, made)) if self.absorbed else rows

    def _table_and_options(self, formula: str, standardized: bool) -> tuple[Any, dict[str, Any]]:
        """Return the data of a formula, with the weights and the filter that are yet to apply."""
        own, table = self.options.get("formula"), self._table
        weights = self.options.get("weights")
        where = None if self.options.get("filter_first") else self.options.get("where")
        if own is not None and (formula != own or standardized):
            table, where = self.used_rows, None
        if standardized:
            numbers = table.select_dtypes("number").drop(columns=[weights], errors="ignore")
            table = table.assign(**((numbers - numbers.mean()) / numbers.std()))
        if self.assumed.storage == "single":
            reals = table.select_dtypes("float")
            table = table.copy()
            table[reals.columns] = reals.clip(-3e38, 3e38).astype(np.float32).astype(float)
        return table, {"weights": weights, "where": where}

    def _design(self, table: pd.DataFrame, formula: str, options: dict[str, Any]) -> Any:
        """Make a formula's columns, against the reference levels that the table implies."""
        model = parse(formula, self.names)
        has_intercept = bool(self.absorbed) or model.intercept != self.assumed.other_intercept
        model = replace(model, intercept=has_intercept)
        made = design(table, model, **options)
        is_own = formula == self.options.get("formula")
        if is_own and self.assumed == Conventions() and not self.decisions:
            for note in made.formula.notes:
                warn(note)
        if inferred := references(self._listed(), made.columns, made.levels):
            made = design(table, model, references=inferred, **options)
        if (recoded := self.assumed.recoded) and recoded[0] in made.levels:
            other = design(table, model, references=inferred | dict([recoded]), **options)
            made = replace(made, x=other.x)
        return made

    def _less_effects(self, rows: Rows, codes: list[Any]) -> Absorbed:
        if (key := tuple(array.tobytes() for array in (*codes, rows.weights))) not in self.effects:
            self.effects.clear()  # they may be large, and most conventions have the same
            self.effects[key] = Effects(codes, rows.weights)
        return Absorbed(rows, self.effects[key], at_first_levels=self.assumed.constant == "first")

    def _levels(self, table: pd.DataFrame, made: Any) -> list[Any]:
        return [level_codes(table[name].iloc[made.rows]) for name in self.absorbed]

    def rows_where(self, condition: str) -> Any:
        """Return the positions of the rows that meet a condition, whatever gaps they have."""
        table: Any = self.dataset.table
        kept = design(table.assign(**{"any row": 0.0}), "`any row` ~ 1", where=condition)
        return kept.rows

    def _listed(self) -> list[str]:
        rows = self.claim.layout.get("rows", ())
        members = [name for row in rows for name in row.get("set", row.get("model", ()))]
        terms = filter(None, (entry.term for entry in self.claim.entries))
        return [*(term for term in terms if term not in self.claim.untested_terms), *members]

    @property
    def _table(self) -> pd.DataFrame:
        if "table" not in self.samples:
            self.samples["table"] = self._prepared_table()
        return self.samples["table"]

    def _prepared_table(self) -> pd.DataFrame:
        """The rows that the conventions allow, moved within their rounding if that is asked for."""
        table: Any = self.dataset.table
        if self.options.get("filter_first") and "where" in self.options:
            table = table.iloc[self.rows_where(self.options["where"])]
        if complete := [*self._complete_in(), *self._grouping_with_gaps]:
            table = table.dropna(subset=[name for name in complete if name in table])
        if (recoded := self.assumed.recoded) and not recoded[1]:  # its two values change places
            column = table[recoded[0]]
            table = table.assign(**{recoded[0]: column.min() + column.max() - column})
        if (how := self.assumed.scaling[0]) and (names := self._rescaled()):
            values = table[names] + (1 if how == conventions.RECODED else -table[names].mean())
            sds = {conventions.STANDARDIZED: 1, conventions.BY_TWO_SDS: 2}.get(how)
            table = table.assign(**(values / values.std() / sds if sds else values))
        if self.rng:
            table = table.copy()
            for name in table.select_dtypes("number").columns.intersection(self._measured()):
                half = column_rounding(table[name].to_numpy())
                table[name] += self.rng.uniform(-half, half, len(table))
        return table

    def _rescaled(self) -> list[str]:
        """Return the variables that the conventions take to have been centred or rescaled."""
        model, which = self.formula, self.assumed.scaling[1]
        response, *predictors = model.variables
        table = self.dataset.table
        factors = (
            design(table, model, where=self.options.get("where")).levels
            if table is not None
            else {}
        )
        numeric = [name for name in predictors if name not in factors]
        indicators = [name for name in numeric if table is not None and table[name].nunique() == 2]
        measures = [name for name in numeric if name not in indicators]
        composite = (term for term in model.parts if len(term) > 1 or term[0].kind != "name")
        moderated = columns_in(*(node for term in composite for node in term))
        return {
            conventions.MEASURES: measures,
            conventions.PREDICTORS: numeric,
            conventions.MODERATED: [name for name in measures if name in moderated],
            conventions.INDICATORS: indicators,
            conventions.BOTH_SIDES: [response, *measures],
            conventions.EVERYTHING: [response, *numeric],
        }[which]

    def _measured(self) -> list[str]:
        """Return the columns that may be moved: not those that make factors or pick the rows."""
        levels = ()
        if "formula" in self.options:
            levels = self.decide("levels", lambda: tuple(replace(self, rng=None).sample.levels))
        factors = [*levels, *self.absorbed, self.cluster]
        picks = self.options.get("where", "").casefold()
        return [
            v for v in self.variables(self.claim) if v not in factors and v.casefold() not in picks
        ]

    def _complete_in(self) -> Sequence[str]:
        if self.assumed.rows == conventions.FILE_ROWS:
            return self.names
        if self.assumed.rows == conventions.TABLE_ROWS:
            return list({name for claim in self.others for name in self.variables(claim)})
        if self.assumed.rows == conventions.CLAIM_ROWS or "variables" in self.options:
            return self.variables(self.claim)
        return ()

    @cached_property
    def inputs(self) -> tuple[list[str], Floats, Floats]:
        """A matrix's variables in use, its printed numbers, and their half-units.

        The numbers are the lower triangle, then the SDs, then the means.
        """
        data, used = self.dataset.data, self.variables(self.claim)
        if "formula" in self.options and any(
            entry.statistic == "cp" for entry in self.claim.entries
        ):
            largest = parse(self.largest_formula(), self.names)
            used += [name for name in largest.variables if name not in used]
        places = [data.names.index(name) for name in used]
        rows, columns = (np.take(places, indices) for indices in np.tril_indices(len(used)))
        halves = np.zeros_like(data.doubles) if data.half_units is None else data.half_units
        values, half = list(data.doubles[rows, columns]), list(halves[rows, columns])
        for printed, otherwise in ((self._sds, 1.0), (self.dataset.means, 0.0)):
            values += [printed[name].value if name in printed else otherwise for name in used]
            half += [
                name in printed and self.dataset.rounded * printed[name].half_unit for name in used
            ]
        return used, np.array(values), np.array(half)

    @property
    def _holds_correlations(self) -> bool:
        return bool((self.dataset.data.doubles.diagonal() == 1).all())

    @property
    def _sds(self) -> Any:
        return self.dataset.sds if self._holds_correlations else {}

    def _moments(self) -> tuple[Floats, Floats]:
        """Return the covariances and the means of a matrix's variables in use, in each version."""
        used, values, half = self.inputs
        values = values + half * (np.zeros((1, 1)) if self.shifts is None else self.shifts)
        triangle, sds, means = np.split(values, [-2 * len(used), -len(used)], axis=1)
        matrix = np.empty((len(values), len(used), len(used)))
        rows, columns = np.tril_indices(len(used))
        matrix[:, rows, columns] = matrix[:, columns, rows] = triangle
        if how := self.assumed.scaling[0]:
            rescaled = [used.index(name) for name in self._rescaled() if name in used]
            means[:, rescaled] = 0.0
            new_sds = {conventions.STANDARDIZED: 1.0, conventions.BY_TWO_SDS: 0.5}
            sds[:, rescaled] = new_sds.get(how, sds[:, rescaled])
        return matrix * sds[:, :, None] * sds[:, None], means

    def _summary(self, formula: str) -> Summary:
        model = parse(formula, self.names)
        if needs_rows := [key for key in ("weights", "where", "absorb") if key in self.options]:
            raise NotCheckable(
                f"{listing(needs_rows)} takes the raw data, and only a matrix was given"
            )
        if not model.plain or not model.intercept:
            raise NotCheckable(
                "a matrix serves only a model of its own variables, with an intercept"
            )
        names = [*(bare(term[0]) for term in model.parts), model.response]
        used = self.inputs[0]
        if not set(names) <= set(used):
            raise NotCheckable("it depends on another model: name that in `previous` or `full`")
        covariances, means = self._moments()
        places = [used.index(name) for name in names]
        n = self.assumed.n or self.dataset.data.n
        if not n and (count := self.claim.number(self.assumed.count)):
            n = round(count.value) + (0 if self.assumed.count == "n" else len(names))
        return Summary(
            [
                Column(name, term, ((name, None),))
                for name, term in zip(names, model.terms, strict=False)
            ],
            covariances[:, places][:, :, places],
            means[:, places],
            n,
            [name in self._sds or not self._holds_correlations for name in names],
            all(name in self.dataset.means for name in names),
            self.ports,
        )
