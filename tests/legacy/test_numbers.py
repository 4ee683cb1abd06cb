import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest

from legacy._numbers import f_tail


def test_the_global_precision_of_mpmath_is_not_touched_even_for_a_moment():
    f_tail(1.0, 3, 20)
    seen = set()
    sys.setprofile(lambda *event: seen.add(mpmath.mp.prec))
    try:
        f_tail(1.5, 3, 20)
        f_tail(mpmath.mpf(1.5), 3, 20)
    finally:
        sys.setprofile(None)
    assert seen == {53}


def test_threads_keep_their_own_precisions():
    def errors(bits):
        """With 2 and 2 degrees of freedom the tail is 1 / (1 + F)."""
        context = mpmath.MPContext()
        context.prec = bits
        values = [context.mpf(k) / 7 for k in range(1, 40)]
        return max(abs(f_tail(f, 2, 2) * (1 + f) - 1) for f in values) / context.eps

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert max(pool.map(errors, [20, 400, 30, 300])) <= 2
    finally:
        sys.setswitchinterval(interval)
    assert mpmath.mp.prec == 53


def test_the_tail_is_rounded_to_the_type_given():
    tail = f_tail(mpmath.mpf(2), 2, 2)
    assert (type(tail), tail) == (mpmath.mpf, mpmath.mpf(1) / 3)
    assert f_tail(2.0, 2, 2) == pytest.approx(1 / 3, rel=1e-15)
