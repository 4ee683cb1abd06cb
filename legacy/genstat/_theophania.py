"""THEOPHANIA: regression on a second-order polynomial in level and inconsistency.

ASSUMED: each function in capitals is our reading of GENSTAT. Three are not in the listing at all.
DIVIDE stands for its / between scalars, DIAGONAL for assigning a matrix to a diagonal structure,
and ROWS for arithmetic on a whole matrix. Its 'DEVA' statements only free space, and are left out.

OURS: every branch that tests `repaired`. With no repairs, the statements that run are the macro's.
"""

from collections.abc import Iterable
from typing import Any

from legacy._numbers import SingularError, real_type
from legacy._runtime import Array, Matrix
from legacy.genstat._directives import (
    CORMAT,
    DIAGONAL,
    DIVIDE,
    FPROB,
    INV,
    LRV,
    MEAN,
    PDT,
    ROWS,
    SQRT,
    SSP,
    SUM,
    TRANS,
    VAR,
    VMEAN,
    VVAR,
    Variate,
)

REPAIRS = ("T1", "T2", "T3", "T4", "T5", "T6")

STRUCTURES = (
    *("NENT", "NVAR", "VNM", "LAM", "HL", "HCON", "L", "CON", "L2", "CON2", "LCON", "CRIT"),
    *("R", "RR", "RHOSQ", "RHO", "ERRRSQ", "FRHO", "QRHO", "DF2"),
    *("BETA", "SEBETA", "FBETA", "QBETA", "F"),
    *("ETASQ", "ETA", "ERRETA", "FETA", "QETA", "DF1", "Q", "SEQ", "GAMA", "FGAMA", "QGAMA", "S"),
    *("RELRER", "RELREE", "RELBG", "RELFS"),
)


def theophania(
    v: Iterable[Iterable[Any]],
    k: Iterable[Any],
    vnm: Iterable[str],
    *,
    repairs: Iterable[str] | str = (),
) -> dict[str, Any]:
    """Run the macro as it was printed, or with some of its defects repaired.

    Parameters
    ----------
    v : sequence of m variates, each of n values
        The original regressors.
    k : variate of n values
        The criterion.
    vnm : sequence of m str
        The regressors' names.
    repairs : "all", or IDs from T1 to T6
        With all of them the results equal :func:`modern.level_consistency`.

    Returns
    -------
    dict
        The macro's structures by name: numbers, Arrays and Matrices. A missing value is NaN.
        :func:`legacy.genstat.print_theophania` prints them as section 7 does.

    References
    ----------
    K. Momirović, M. Matečić and Ž. Knap, An algorithm and program for polynomial regression
    analysis based on the level and consistency estimates, 1989.

    Examples
    --------
    >>> v = [[3, 1, 4, 1, 5, 9, 2, 6], [2, 7, 1, 8, 2, 8, 1, 8], [1, 4, 1, 4, 2, 1, 3, 5]]
    >>> result = theophania(v, [1, 7, 3, 2, 0, 5, 0, 8], ["a", "b", "c"])
    >>> result["NENT"], len(result["BETA"])
    (8, 5)
    """
    repaired = read_repairs(repairs)  # OURS

    # SECTION 0. Declarations.
    V, K, VNM = [Array.of(values) for values in v], Array.of(k), Array.of(vnm)
    check_requirements(V, K, VNM)  # OURS
    real = real_type(*V, K)
    NENT, NVAR = len(K), len(V)
    VRS = [Variate.of(map(real, variate)) for variate in V]  # SCAN: of length MENT, for NENT
    CRIT = Variate.of(map(real, K))

    # SECTION 1. Reparametrization of regressors and criterion.
    CC, AS, NENT = SSP(VRS)  # SCAN: SS S for SSS  # @metric
    U = DIAGONAL(CC) / NENT  # SCAN: declared as USNVAR, for U$NVAR
    U = SQRT(U)
    SD = U
    CC = CORMAT(CC)  # @scale
    U = DIAGONAL(INV(CC))  # ASSUMED for U= INV(CC)  # @inverse
    U = SQRT(U)
    if "T1" in repaired:  # OURS: as we read it, the macro divides where Harris multiplies
        U = Variate.of(1 / element for element in U)
    VRS = [vr - AS[j] for j, vr in enumerate(VRS, 1)]  # SCAN: As where it is copied  # @centre
    VRS = [vr / SD[j] for j, vr in enumerate(VRS, 1)]
    SD = U
    VRS = [vr / SD[j] for j, vr in enumerate(VRS, 1)]  # SCAN: VRS81...NVAR)  # @weights
    # SCAN: 'EÇUA' and 'EOUA' are read as 'EQUA', here and below
    # OURS: CRIT= K is not repeated here, because CRIT still holds K
    ASC = MEAN(CRIT)
    SDC = SQRT(VAR(CRIT))  # @criterion
    CRIT = (CRIT - ASC) / SDC  # @criterion
    CC, AS, NENT = SSP(VRS)
    CC = Matrix.of(row / NENT for row in ROWS(CC))  # @metric

    # SECTION 2. Level and consistency estimates.
    HL, LAMBDA = LRV(CC)  # @level
    LAM = LAMBDA[1]
    LUD2 = Matrix.of(VRS)
    LUD1 = TRANS(LUD2)
    L = PDT(LUD1, HL)  # @component
    L = L / SQRT(LAM)
    # as printed, HL is the correlations over LAM  # @structure
    HL = HL * SQRT(LAM) if "T3" in repaired else HL / SQRT(LAM)  # T3: OURS if repaired
    HL = U * HL  # ASSUMED for PDT(U; HL)  # @level
    L2 = L * L
    VRS = [vr - L for vr in VRS]  # @inconsistency
    if "T2" in repaired:  # OURS: as we read VVAR, it centres each unit anew, and so undoes - L
        # SCAN: the paper's S* has the exponent -1/2, read as +1/2
        CON = VMEAN([vr * vr for vr in VRS])
    else:
        CON = VVAR(VRS)  # @recentred
    CON = SQRT(CON)  # @scatter
    CON = (CON - MEAN(CON)) / SQRT(VAR(CON))  # @standardize
    LUD3 = CON  # ASSUMED for TRANS(LUD4)
    HCON = PDT(TRANS(LUD1), LUD3)  # ASSUMED for TPDT. SCAN: declared as HCONS VNM, for HCON$ VNM
    HCON = HCON / NENT  # @divisor
    HCON = U * HCON  # ASSUMED for PDT(U; HCON). SCAN: with : for ;
    if "T3" in repaired:  # OURS: CON was scaled with n - 1 and the regressors with n
        HCON = HCON * SQRT(real(NENT) / (NENT - 1))  # @inconsistency
    CON2 = CON * CON  # @terms
    LCON = L * CON
    FREG = [L, CON, L2, CON2, LCON, CRIT]

    # SECTION 3. Least squares polynomial regression.
    SS = SSP(FREG)[0]
    C = CORMAT(SS)  # @correlations
    R = Matrix.of(row[:5] for row in list(C)[:5])  # ASSUMED for 'EQUA' R,QT,DF=C
    QT = Variate.of(list(C)[5][:5])  # SCAN: OT
    # SCAN: this 'CALC', and some later ones, stand after their statements
    Q = QT  # ASSUMED for TRANS(QT)  # @terms
    RR = INV(R)  # @least-squares
    BETA = PDT(RR, Q)  # @beta
    RHOSQ = SUM(QT * BETA)  # ASSUMED for PDT(QT; BETA)
    RHO = SQRT(RHOSQ)
    DF2 = NENT - 5 - 1
    ERRRSQ = 1 - RHOSQ  # SCAN: ERRRSO, RHOSO
    RR = Matrix.of(row * ERRRSQ for row in ROWS(RR))
    RR = Matrix.of(row / DF2 for row in ROWS(RR))
    UU = DIAGONAL(RR)  # ASSUMED for UU= RR
    SEBETA = UU
    FBETA = (BETA * BETA) / SEBETA
    QBETA = FPROB(FBETA, 1, DF2)
    FRHO = DIVIDE(RHOSQ, ERRRSQ)  # ASSUMED for /. SCAN: RHOSO/ERRRSO
    FRHO = FRHO * (real(DF2) / 5)  # T8: the paper's text has this factor upside down
    # SCAN (T9): FRHO= FPROB(FRHO;5;D2). That would overwrite F and leave QRHO, which is printed,
    # unassigned; and D2 is not declared. We read QRHO and DF2.
    QRHO = FPROB(FRHO, 5, DF2)
    ERRRSQ = SQRT(ERRRSQ)
    SEBETA = SQRT(SEBETA)
    F = Q / RHO  # SCAN: O/RHO  # @least-squares

    # SECTION 4. Maximum covariance ("stupid") polynomial regression.
    DF = SQRT(SUM(Q * Q))  # @covariance
    if "T4" in repaired:  # OURS: the macro takes the root of DF before DF holds W'RW
        ETA = DIVIDE(DF, SQRT(SUM((Q / DF) * PDT(R, Q / DF))))
    else:
        ETA = DIVIDE(DF, SQRT(DF))  # ASSUMED for DF/SQRT(DF)  # @eta
    ETASQ = ETA * ETA  # SCAN: ETASO
    ERRETA = 1 - ETASQ  # SCAN: ETASq
    GAMA = Q / DF  # @gamma
    S = PDT(R, GAMA)
    DF = SUM(GAMA * S)  # ASSUMED for TPDT(GAMA; S)
    S = S / SQRT(DF)
    DF1 = NENT - 2
    FETA = ETASQ * DIVIDE(real(DF1), ERRETA)  # ASSUMED for /. SCAN: ETASO
    QETA = FPROB(FETA, 1, DF1)
    ERRETA = SQRT(ERRETA)  # @covariance
    if "T5" in repaired:  # OURS: as printed, the bracket is always 0  # @tests
        FGAMA = Q * Q * DF1 / (1 - Q * Q)
    else:
        FGAMA = Q * Q * (DF1 / real(1.0) - DF1)  # @bracket
    QGAMA = FPROB(FGAMA, 1, DF1)
    # as printed, Q is not squared  # @tests @errors
    SEQ = (1 - Q * Q if "T6" in repaired else 1 - Q) / SQRT(real(NENT))  # T6: OURS if repaired

    # SECTION 6 (there is no 5). Relations between the two regressions.
    # ASSUMED: each DIVIDE is the listing's /
    RELRER = DIVIDE(ETA, RHO)  # @relations @ratio
    RELREE = DIVIDE(ERRRSQ, ERRETA)
    RELBG = DIVIDE(real(1.0), SQRT(SUM(BETA * BETA)))
    RELFS = DIVIDE(real(1.0), SQRT(SUM(GAMA * GAMA)))
    RELBG = RELBG * SUM(BETA * GAMA) * RELFS
    RELFS = DIVIDE(real(1.0), SQRT(SUM(F * F)))
    DF = DIVIDE(real(1.0), SQRT(SUM(S * S)))  # SCAN: SORT
    RELFS = RELFS * SUM(F * S) * DF  # SCAN: RELFS*(SUM(F*S)*DF, one bracket short  # @relations

    structures = locals()  # OURS: the macro goes on to print them
    return {name: structures[name] for name in STRUCTURES}  # @end


def read_repairs(repairs: Iterable[str] | str) -> set[str]:
    """Return the IDs that `repairs` names. OURS."""
    named = {repairs} if isinstance(repairs, str) else set(repairs)
    if unknown := named - {*REPAIRS, "all"}:
        raise ValueError(f"there is no repair {min(unknown)!r}: use 'all' or IDs from T1 to T6")
    return set(REPAIRS) if "all" in named else named


def check_requirements(V: list[Array], K: Array, VNM: Array) -> None:
    """Refuse structures that the macro's declarations could not hold. OURS."""
    if len(V) < 2 or len(VNM) != len(V):
        raise ValueError("THEOPHANIA needs at least two variates in v, and a name in vnm for each")
    if any(len(variate) != len(K) for variate in V):
        raise ValueError("every variate in v must be as long as k: pass columns, not rows")
    if len(K) < 7:
        raise ValueError("THEOPHANIA fits six parameters, so it needs at least 7 units")
    if len(set(K)) == 1:
        raise SingularError("the criterion k is constant: choose one that varies")
