/* C. Makes one call with the IFAIL, the N and the first Y that the command line gives. */
#include <stdio.h>
#include <stdlib.h>

#include "interdep.h"

int main(int count, char **words) {
    int ifail = atoi(words[1]), n = atoi(words[2]);
    int istep = 0, m = 2, ld = 5, isx[] = {1, 1}, maxip = 3, addvar = 0, nterm, idf, ifr;
    interdep_real x[] = {1, 2, 3, 4, 5, 7, 7, 7, 7, 7}, y[] = {atof(words[3]), 4, 5, 4, 5};
    interdep_real fin = 2, chrss, f = 0, rss = 0, exss[3], q[25], p[2], wk[6];
    char newvar[3] = "---", model[6], free[6];

    puts("calling");
    g02eef_(&istep, "M", "U", &n, &m, x, &ld, "\xe9\xffyr", isx, &maxip, y, NULL, &fin, &addvar,
            newvar, &chrss, &f, model, &nterm, &rss, &idf, &ifr, free, exss, q, &ld, p, wk, &ifail,
            1, 1, 2, 3, 2, 2);
    printf("ifail %d, addvar %d, newvar '%.3s', F %.3f, RSS %.3f\n", ifail, addvar, newvar, f, rss);
    return count - 4;
}
