import pickle

import numpy as np
import pytest

from legacy import Array, BoundsError, Matrix, Ref, UnassignedError, observe


@pytest.mark.parametrize("i", [-1, 0, 4])
def test_a_subscript_out_of_bounds_names_itself_and_the_bounds(i):
    a = Array.of([1.0, 2.0, 3.0])
    with pytest.raises(BoundsError, match=rf"{i} is outside the bounds \[1:3\]"):
        a[i]
    with pytest.raises(IndexError, match=r"\[1:3\]"):
        a[i] = 0.0


@pytest.mark.parametrize("subscript", [(0, 1), (1, 0), (3, 1), (1, 4), (-1, -1)])
def test_a_matrix_checks_each_subscript(subscript):
    q = Matrix.of([[1, 2, 3], [4, 5, 6]])
    with pytest.raises(BoundsError, match=r"\[1:2, 1:3\]"):
        q[subscript]
    with pytest.raises(BoundsError):
        q[subscript] = 0


def test_reading_what_was_never_assigned_raises():
    with pytest.raises(UnassignedError, match=r"element 2 of \[0:3\]"):
        Array(0, 3)[2]
    with pytest.raises(UnassignedError, match=r"\[2, 1\] of \[1:2, 1:2\]"):
        Matrix(2, 2)[2, 1]
    with pytest.raises(UnassignedError):
        list(Array(1, 1))
    with pytest.raises(UnassignedError):
        _ = Ref().value


def test_values_are_copied_in_and_iterated_out():
    values = [5, 6]
    a = Array.of(values, lower=0)
    a[0] = 7
    assert (values, list(a), len(a)) == ([5, 6], [7, 6], 2)
    assert list(Matrix.of([[1, 2], [3, 4]])) == [[1, 2], [3, 4]]
    with pytest.raises(ValueError, match="same length"):
        Matrix.of([[1, 2], [3]])


def test_only_arrays_made_inside_the_block_are_observed():
    seen, before = [], Array.of([1])
    with observe(lambda array, i, writing: seen.append((i, writing))):
        inside = Matrix(1, 1)
        inside[1, 1] = before[1]
    assert inside[1, 1] + inside.peek((1, 1)) + Array.of([1])[1] == 3
    assert seen == [((1, 1), True), ((1, 1), False)]


def test_an_array_over_a_list_or_a_numpy_array_writes_into_it():
    for values in ([1.0, 2.0], np.array([1.0, 9.0, 2.0])[::2]):
        a = Array.over(values, lower=0)
        a[1] = a[0] + 4
        assert (list(values), list(a), type(a[0])) == ([1, 5], [1, 5], float)
        with pytest.raises(BoundsError):
            a[2]


def test_a_matrix_over_a_numpy_array_follows_its_strides_and_its_precision():
    whole = np.arange(12, dtype=np.float32).reshape(3, 4, order="F")
    q = Matrix.over(whole[:2, 1:])
    q[2, 3] = -1.0
    assert list(q) == [[3, 6, 9], [4, 7, -1]]
    assert (whole[1, 3], type(q[1, 1])) == (-1, np.float32)
    assert list(pickle.loads(pickle.dumps(q))) == list(q)


@pytest.mark.parametrize(("values", "value"), [([1, 2], 0.5), (["ab", "cd"], "abc")])
def test_a_numpy_array_never_cuts_a_value_short(values, value):
    with pytest.raises(TypeError, match="cannot hold"):
        Array.over(np.array(values))[1] = value
