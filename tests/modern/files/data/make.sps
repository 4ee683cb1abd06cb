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
