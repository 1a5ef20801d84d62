/*
 * A system's BLAS as Debian lays it out, and a program that uses it. It is built three times:
 *
 *   -DOPENBLAS  libopenblas.so.0, which has the names that our libraries have, and no LAPACKE;
 *   -DBLAS      libblas.so.3, which works only with the libopenblas.so.0 that it was built with;
 *   -DUSER      a library that loads $SYSTEM_BLAS globally and lazily, as Spark's netlib does, and multiplies with it.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

typedef void gemm(const char *, const char *, const int *, const int *, const int *, const double *, const double *,
                  const int *, const double *, const int *, const double *, double *, const int *);

#ifdef OPENBLAS
#define REFUSE(name) void name(void) { puts("the system's " #name " was called"); exit(1); }
REFUSE(cblas_dgemm)
REFUSE(cblas_dtrsm)
REFUSE(cblas_dswap)
REFUSE(dsysv_)
REFUSE(gotoblas_dynamic_init)
REFUSE(openblas_set_num_threads)

double internal_dot(int count, const double *row, int stride, const double *column) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
        sum += row[k * stride] * column[k];
    }
    return sum;
}
#endif

#ifdef BLAS
double internal_dot(int count, const double *row, int stride, const double *column);

/* C = A B, which is all that the user asks for. */
void dgemm_(const char *ta, const char *tb, const int *m, const int *n, const int *k, const double *alpha, const double *a,
            const int *lda, const double *b, const int *ldb, const double *beta, double *c, const int *ldc) {
    for (int j = 0; j < *n; j++) {
        for (int i = 0; i < *m; i++) {
            c[i + j * *ldc] = internal_dot(*k, a + i, *lda, b + j * *ldb);
        }
    }
}
#endif

#ifdef USER
enum { ORDER = 200 };

__attribute__((constructor)) static void multiply(void) {
    static double ones[ORDER * ORDER], product[ORDER * ORDER];
    void *blas = dlopen(getenv("SYSTEM_BLAS"), RTLD_LAZY | RTLD_GLOBAL);
    if (!blas) {
        puts(dlerror());
        exit(1);
    }
    for (int k = 0; k < ORDER * ORDER; k++) {
        ones[k] = 1;
    }
    int n = ORDER;
    double one = 1, zero = 0;
    ((gemm *) dlsym(blas, "dgemm_"))("N", "N", &n, &n, &n, &one, ones, &n, ones, &n, &zero, product, &n);
    printf("system %g\n", product[ORDER * ORDER - 1]);
    fflush(stdout);
}
#endif
