DATA LIST LIST /age pay grade.
BEGIN DATA
31 2.5 1
45 -9 3
99 3.25 2
52 4 .
END DATA.
MISSING VALUES age (90 THRU 100) pay (-9).
VARIABLE LABELS pay 'Pay in thousands'.
VALUE LABELS grade 1 'low' 2 'mid' 3 'high'.
SAVE OUTFILE='people.sav'.
EXPORT OUTFILE='people.por'.

GET DATA /TYPE=TXT /FILE='../../../data/swiss.csv' /DELIMITERS=',' /FIRSTCASE=2
  /VARIABLES=Fertility F5.1 Agriculture F5.1 Examination F2.0 Education F2.0 Catholic F6.2 Mortality F5.1.
CORRELATIONS /VARIABLES=ALL /PRINT=NOSIG.
* Run as: pspp make.sps -o pspp.txt -O box=ascii -O width=120.

DATA LIST LIST /town (A300) y (F3.1) k (F1.0) filter_$ (F1.0).
BEGIN DATA
a 1.5 1 1
b 2.5 9 0
c 3.1 2 1
END DATA.
VARIABLE LABELS y 'Yield'.
MISSING VALUES y (90 THRU 99, -1).
WEIGHT BY k.
SAVE OUTFILE='weighted.sav' /ZCOMPRESSED.
EXPORT OUTFILE='weighted.por' /DROP=town.
