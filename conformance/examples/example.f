C     FORTRAN 77. READS A DATA FILE IN THE FORMAT OF THE G02EEF DOCUMENT
C     AND REPORTS EACH STEP UNDER THAT DOCUMENT'S CAPTIONS.
      PROGRAM STEPS
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      PARAMETER (LX=31, LQ=27, MOST=9)
      DIMENSION X(LX,MOST), Y(LX), W(LX), MARKS(MOST), OFFER(MOST)
      DIMENSION Q(LQ,MOST+2), P(MOST), WORK(2*MOST)
      CHARACTER*3 LABEL(MOST), INSIDE(MOST), WAITS(MOST), LATEST
      CHARACTER*1 CONST, WTED
      LOGICAL GREW
C
      READ (*,'(A)')
      READ (*,*) NOBS, NVAR, CONST, WTED
      DO 10 I = 1, NOBS
   10 READ (*,*) (X(I,J), J=1,NVAR), Y(I)
      READ (*,*) (MARKS(J), J=1,NVAR)
      READ (*,*) (LABEL(J), J=1,NVAR)
      READ (*,*) FENTER
      PRINT '(1X,A)', 'G02EEF Example Program Results'
      KSTEP = 0
   20 KFAIL = 0
      CALL G02EEF(KSTEP, CONST, WTED, NOBS, NVAR, X, LX, LABEL, MARKS,
     1  MOST, Y, W, FENTER, GREW, LATEST, FALL, F, INSIDE, NIN, RSS,
     2  NDF, NFREE, WAITS, OFFER, Q, LQ, P, WORK, KFAIL)
      PRINT 100, KSTEP
      IF (GREW) THEN
        PRINT 110, LATEST, FALL, F
        PRINT 120, (INSIDE(J), J=1,NIN)
        PRINT 130, RSS, NDF
      ELSE
        PRINT 140, F
      END IF
      PRINT 150, (WAITS(J), J=1,NFREE)
      PRINT 160, (OFFER(J), J=1,NFREE)
      IF (GREW .AND. NFREE .GT. 0) GO TO 20
      STOP
  100 FORMAT (/' Step ', I2)
  110 FORMAT (' Added variable is ', A
     1  /' Change in residual sum of squares =', E13.4
     2  /' F Statistic = ', F7.2/)
  120 FORMAT (' Variables in model:', 9(1X, A))
  130 FORMAT (/' Residual sum of squares = ', E13.4
     1  /' Degrees of freedom = ', I2/)
  140 FORMAT (' No further variables added maximum F =', F7.2)
  150 FORMAT (' Free variables:  ', 9(6X, A))
  160 FORMAT (' Change in residual sums of squares for free variables:'
     1  /18X, 9F9.4)
      END
