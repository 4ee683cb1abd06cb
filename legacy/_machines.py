"""The arithmetic of three computers of the sources' day."""

from typing import Any

from legacy._floating import Floating


class _Machine(Floating):
    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.name, self._plain())


class _Ibm360(_Machine):
    """Six hexadecimal digits, chopped. A sum has one guard digit, as on every 360 from 1968."""

    __slots__ = ()
    name, bits, digit, chops, guard, powers = "ibm360", 24, 4, True, 4, (-260, 252)


class _Ibm360Double(_Ibm360):
    __slots__ = ()
    name, bits = "ibm360-double", 56


class _Vax(_Machine):
    """F floating: rounded to nearest, with a half going away from zero."""

    __slots__ = ()
    name, bits, powers = "vax", 24, (-128, 127)


class _VaxDouble(_Vax):
    """D floating, which has the range of F."""

    __slots__ = ()
    name, bits = "vax-double", 56


class _Ibm7094(_Machine):
    """Chopped. A sum is formed in two registers, of which a program stores the upper."""

    __slots__ = ()
    name, bits, chops, guard, powers = "ibm7094", 27, True, 27, (-129, 127)


MACHINES: dict[str, type[Floating]] = {
    number_type.name: number_type
    for number_type in (_Ibm360, _Ibm360Double, _Vax, _VaxDouble, _Ibm7094)
}


def machine(name: str) -> type[Floating]:
    """Return the number type of an old computer. Every port runs in it.

    Parameters
    ----------
    name : {"ibm360", "ibm360-double", "vax", "vax-double", "ibm7094"}
        The System/360's short and long words, the VAX's F and D, or the IBM 7094's single word.

    Returns
    -------
    type
        Made from an int, float, str or Fraction. ``as_integer_ratio()`` gives the exact value.

    Notes
    -----
    The four operations equal those of the Hercules and SIMH emulators, bit for bit. Overflow raises
    OverflowError, division by zero ZeroDivisionError, and underflow gives 0.

    ASSUMED, since software did them: decimal input and square roots are exact, and then chopped or
    rounded as the machine's other results are. We do not know which of these machines, if any, the
    authors used.

    Examples
    --------
    >>> real = machine("ibm360")
    >>> print(real(1) / 3 * 3, real(16) + real("0.00001"))
    0.9999999403953552 16.0
    """
    if name not in MACHINES:
        raise ValueError(f"there is no machine {name!r}: choose from {', '.join(MACHINES)}")
    return MACHINES[name]


def _unpickled(name: str, value: Any) -> Floating:
    return machine(name)(value)
