/* G02EEF and G02DDF, as gfortran calls them. Written by `interdep link`, for the engine @ENGINE@.
 *
 * Every argument is passed by address, and matrices are stored by columns. A LOGICAL is an int.
 * Text has a fixed length, is padded with blanks and has no terminator. The lengths of the six
 * CHARACTER arguments follow the others, in their order; for an array, give that of one element.
 *
 * On entry *ifail says what an error does: 0 prints a message and stops the program, -1 prints it
 * and returns, and 1 returns quietly. On return it is 0, or the number of the error.
 *
 * Both routines are reconstructed from public descriptions. This library is not NAG's.
 */
#ifndef INTERDEP_H
#define INTERDEP_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef @REAL@ interdep_real;

/* One step of forward selection. Arrays: x[ldx * m], name[m], isx[m], y[n], wt[n] if weighted,
 * model[maxip], free[maxip], exss[maxip], q[ldq * (maxip + 2)], p[m] and wk[2 * maxip]. */
void g02eef_(int *istep, const char *mean, const char *weight, const int *n, const int *m,
             const interdep_real *x, const int *ldx, const char *name, const int *isx,
             const int *maxip, const interdep_real *y, const interdep_real *wt,
             const interdep_real *fin, int *addvar, char *newvar, interdep_real *chrss,
             interdep_real *f, char *model, int *nterm, interdep_real *rss, int *idf, int *ifr,
             char *free, interdep_real *exss, interdep_real *q, const int *ldq, interdep_real *p,
             interdep_real *wk, int *ifail, size_t mean_length, size_t weight_length,
             size_t name_length, size_t newvar_length, size_t model_length, size_t free_length);

/* The coefficients of the model in q. RECONSTRUCTED: its error numbers are unconfirmed. Arrays:
 * q[ldq * (ip + 1)], b[ip], se[ip], cov[ip * (ip + 1) / 2] and p[ip * (ip + 2)]; wk is not used. */
void g02ddf_(const int *n, const int *ip, const interdep_real *q, const int *ldq,
             interdep_real *rss, int *idf, interdep_real *b, interdep_real *se, interdep_real *cov,
             int *svd, int *irank, interdep_real *p, const interdep_real *tol, interdep_real *wk,
             int *ifail);

#ifdef __cplusplus
}
#endif

#endif
