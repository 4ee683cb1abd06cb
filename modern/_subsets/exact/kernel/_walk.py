"""Walk a subtree depth first: bound the top frame, then finish it or branch."""

from typing import Any

from modern._subsets.exact.kernel._bounds import bound_sizes, highest_without
from modern._subsets.exact.kernel._build import build, factorize, gather, most_dependent
from modern._subsets.exact.kernel._fits import (
    MIN_PIVOT,
    copy_up,
    decide,
    eliminate,
    forget_easy_targets,
    gain,
    take_out,
)
from modern._subsets.exact.kernel._frames import (
    BACKWARD,
    FORWARD,
    LEAST,
    MAX_PROPOSALS,
    RATIO,
    RISE,
    Frames,
)
from modern._subsets.exact.kernel._jit import entry, inline, separate
from modern._subsets.exact.kernel._leaves import screen_pairs, screen_singles
from modern._subsets.exact.kernel._limits import admits
from modern._subsets.exact.kernel._principal import bound_by_components
from modern._subsets.exact.kernel._quotas import apply_quotas
from modern._subsets.exact.kernel._reference import by_reference

_COMPONENTS_FROM = 4  # variables still to choose: below that, enumeration is quicker
_TRIAL_SHARE = 0.005  # of all work, for principal components at a depth where they do not pay
# Branching on the largest rise serves the principal components, and on the largest gain the joint
# bound. The first is better where they come this much nearer to the ceiling.
_BY_GAIN_ABOVE = 0.4


@entry
def walk(frames: Frames, budget: float) -> None:
    """Search until the stack is empty, the budget is spent, or enough has been proposed."""
    _walk(by_reference(frames), budget)


@separate  # so that the frames are in place before anything is read through the reference
def _walk(f: Frames, budget: float) -> None:
    status = f.status[0]
    status.n_proposals, end = 0, status.work + budget
    while status.top >= 0 and status.work < end and status.n_proposals < MAX_PROPOSALS:
        d = status.top
        node, chosen = f.nodes[d], status.base + d
        if len(f.setting.group) and node.low <= node.high:
            apply_quotas(f, d)
        node.high = min(node.high, chosen + node.n_variables)
        while node.low <= node.high and not admits(f, d, node.high, node.bound):
            node.high -= 1
        if node.low > node.high:
            status.top -= 1
            continue
        status.work += 80 + node.n_free * (node.n_free + 2 * node.n_targets) / 3
        v = _examine(f, d, node.high - chosen)
        if v < 0 or node.low > node.high:
            continue
        plain = node.n_variables == node.n_free
        if node.low - chosen == 1:
            screen_singles(f, d)
            node.low += 1
        if node.low - chosen == 2 and node.low <= node.high and plain:
            screen_pairs(f, d)
            node.low += 1
        if node.low > node.high:
            status.top -= 1
        elif plain:
            status.top += _branch(f, d, v)
        else:
            status.top += _branch_among_factors(f, d, v)


@inline
def _examine(f: Frames, d: int, keep: int) -> int:
    """Bound frame d as far as pays. Return the column to branch on, or -1 to be called again."""
    node, c, v = f.nodes[d], -1, 0
    dependence = not node.bounded and keep > 2 and _worth_resolving(f, d, keep)
    components = keep >= _COMPONENTS_FROM and _worth_components(f, d, keep)
    if not node.built or (not node.bounded and (dependence or components)) or _blurred(f, d, keep):
        f.status[0].work += 2 * _cost_of_factoring(f, d)
        c = build(f, d, keep > 2 or node.n_variables < node.n_free)
        if c < 0:
            return -1
        node.high = min(node.high, f.status[0].base + d + node.n_variables)
        if node.high - f.status[0].base - d < keep:
            return -1
    if node.n_targets > 1:
        forget_easy_targets(f, d)
    if keep <= (2 if node.n_variables == node.n_free else 1):
        return 0
    if node.bounded:
        v = bound_sizes(f, d)
    elif c >= 0 and _worth_resolving(f, d, keep):
        v = most_dependent(f, d, c)
    elif f.setting.weight[f.free[d, 0]] > 0:  # the free columns are targets themselves
        v = _largest_variance(f, d)
    else:
        v = _largest_gain(f, d)
    if components and node.low <= node.high:
        _try_components(f, d, c, keep)
    if node.by_gain and node.low <= node.high and f.work[RISE, v] <= f.ceiling[node.high]:
        return _largest_gain(f, d)
    return v


@inline
def _blurred(f: Frames, d: int, keep: int) -> bool:
    """Say whether the allowance for rounding matters, and would be far less if built afresh."""
    node = f.nodes[d]
    error = node.margin if node.bounded else node.slack
    if f.setting.one_response and keep > 2 and error > 1e-5 * f.ceiling[node.high]:
        left = (abs(f.residuals[d, 0]) + node.built_slack) / node.built_loss
        if left < 1e-3:
            return True
        if node.bounded:
            trace = 0.0
            for i in range(node.n_free):
                trace += f.square[f.backward[d], i, i]
            return error > 10 * (node.built_slack + left * node.noise * trace)
    return not node.bounded and error > max(1e-4 * f.ceiling[node.high], 10 * node.built_slack)


@inline
def _choose(n: int, k: int) -> float:
    """Return a binomial coefficient, or at least a very large number."""
    above = below = 1.0
    for i in range(min(k, n - k, 40)):
        above, below = above * (n - i), below * (i + 1)
    return above / below


@inline
def _cost_of_enumerating(f: Frames, d: int, keep: int) -> float:
    node = f.nodes[d]
    keep = max(min(keep, node.n_variables // 2), node.low - f.status[0].base - d)
    if node.n_variables < node.n_free:
        return _choose(node.n_variables, keep - 1) * (500 + node.n_free * node.n_free)
    return _choose(node.n_variables, keep - 2) * (30 + node.n_free * node.n_free / 16)


@inline
def _cost_of_factoring(f: Frames, d: int) -> float:
    rows = f.status[0].base + d + f.nodes[d].n_free
    return 1500 + rows * (rows + 20) * (rows + len(f.setting.targets)) / 16


@separate
def _worth_resolving(f: Frames, d: int, keep: int) -> bool:
    """Say whether to decide the dependent columns first, so that the nodes below have bounds."""
    nullity = max(f.nodes[d].nullity, 0)
    # Each dependence about doubles the nodes to be built, unless few variables can be kept.
    nodes = min(2.0 ** float(nullity), _choose(nullity + keep, keep))
    share = 1.0 if f.setting.by_target else 0.1  # a sum is bounded by principal components anyway
    return nodes * _cost_of_factoring(f, d) < share * _cost_of_enumerating(f, d, keep)


@inline
def _worth_components(f: Frames, d: int, keep: int) -> bool:
    """Say whether that bound applies, could close a size, and has paid at this depth so far."""
    node, s = f.nodes[d], f.setting
    if s.by_target or len(s.targets) <= keep or node.n_variables < node.n_free:
        return False
    cost = _cost_of_factoring(f, d)
    in_credit = f.credit[keep] + 20 * cost + _TRIAL_SHARE * f.status[0].work > 0
    return node.shortfall <= 0 and in_credit and cost < 0.3 * _cost_of_enumerating(f, d, keep)


@separate
def _try_components(f: Frames, d: int, c: int, keep: int) -> None:
    """Apply the bound, and keep its account. `c` is -1 unless the frame has just been built."""
    node, cost = f.nodes[d], _cost_of_factoring(f, d)
    saving = 0.15 * _cost_of_enumerating(f, d, keep)
    if c < 0:
        c = gather(f, d)
        factorize(f, 0, c + node.n_free, c + node.n_free, 0.0, False)
    bound_by_components(f, d, c)
    f.status[0].work += cost
    if node.bounded and node.low <= node.high:
        backward = f.ceiling[node.high] - f.work[LEAST, node.high - f.status[0].base - d]
        node.by_gain = node.shortfall > _BY_GAIN_ABOVE * backward
    closed = node.high - f.status[0].base - d < keep or node.low > node.high
    f.credit[keep] = min(f.credit[keep] + closed * saving - cost, 1000 * cost)


@inline
def _largest_gain(f: Frames, d: int) -> int:
    v, most = 0, -1.0
    for i in range(f.nodes[d].n_free):
        value = gain(f, d, i)
        if value > most:
            v, most = i, value
    return v


@inline
def _largest_variance(f: Frames, d: int) -> int:
    v = 0
    for i in range(f.nodes[d].n_free):
        if f.square[d, i, i] > f.square[d, v, v]:
            v = i
    return v


@inline
def _branch(f: Frames, d: int, v: int) -> int:
    """Split frame d on column v. Return how the top of the stack moves."""
    node, behind, chosen = f.nodes[d], f.backward[d], f.status[0].base + d
    n, targets, high = node.n_free - 1, node.n_targets, node.high
    v, passed_over = _first_of_orbit(f, d, v)
    without = highest_without(f, d, v) if node.bounded else min(high, chosen + n)
    drop = without >= node.low
    f.chosen[chosen], spread = f.setting.owner[f.free[d, v]], f.spread[d, v]
    f.free[d, v], f.spread[d, v], node.n_free, node.n_variables = f.free[d, n], f.spread[d, n], n, n
    take_out(f, d, FORWARD, v, n, targets)
    pivot = f.work[FORWARD, n]
    choose = pivot > MIN_PIVOT and passed_over < f.setting.top
    if node.bounded and (drop or high - chosen > 3):
        take_out(f, behind, BACKWARD, v, n, targets)
    if choose:
        eliminate(f, d, d + 1, FORWARD, n, targets)
        for i in range(n):
            f.free[d + 1, i] = f.free[d, i]
            f.spread[d + 1, i] = f.spread[d, i] + abs(f.work[RATIO, i]) * spread
        f.nodes[d + 1] = node
        f.nodes[d + 1].slack += node.noise * spread * spread / pivot
        f.nodes[d + 1].shortfall = 0.0
        # Choosing leaves the backward fit as it is, so the new frame takes it over.
        f.backward[d], f.backward[d + 1] = f.backward[d + 1], behind
    node.high, node.nullity = without, node.nullity - 1
    if drop and node.bounded:
        node.shortfall -= f.work[RISE, v] - f.residuals[behind, 0]
        node.bound = max(node.bound, (f.work[RISE, v] - node.margin) * node.surcharge)
        eliminate(f, behind, f.backward[d], BACKWARD, n, targets)
    else:
        node.shortfall = 0.0
    return 1 if choose else 0


@separate
def _branch_among_factors(f: Frames, d: int, v: int) -> int:
    """As `_branch`, where some free variable has several columns."""
    node, s = f.nodes[d], f.setting
    without = highest_without(f, d, v) if node.bounded else node.high
    f.chosen[f.status[0].base + d] = variable = s.owner[f.free[d, v]]
    for i in range(node.n_free):
        f.marks[i] = i
    copy_up(f, d, node.n_free, node.bounded)
    useful = decide(f, d + 1, variable, True)
    node.high = without
    if without >= node.low:
        decide(f, d, variable, False)
    return 1 if useful else 0


@inline
def _first_of_orbit(f: Frames, d: int, v: int) -> tuple[int, int]:
    """Return the earliest free column interchangeable with v, and how many earlier are left out."""
    s: Any = f.setting
    if s.rank[s.owner[f.free[d, v]]] == 0:
        return v, 0
    orbit = s.orbit[f.free[d, v]]
    for i in range(f.nodes[d].n_free):
        if s.orbit[f.free[d, i]] == orbit and f.free[d, i] < f.free[d, v]:
            v = i
    passed_over = s.rank[f.free[d, v]]
    for place in range(f.status[0].base + d):
        passed_over -= s.orbit[f.chosen[place]] == orbit
    return v, passed_over
