/* A strict stand-in for libcublas.so.12 and 13, with only the forms of each call that we use. For tests only. */
#include "stand_in.h"
#include <stdlib.h>
#include <string.h>

enum { SUCCESS = 0, NOT_INITIALIZED = 1, INVALID_VALUE = 7, EXECUTION_FAILED = 13, NOT_SUPPORTED = 15 };
enum { OP_N = 0, OP_T = 1, FILL_LOWER = 0, SIDE_LEFT = 0, SIDE_RIGHT = 1, DIAG_UNIT = 1 };

struct handle { void *context; struct stream *stream; };

static int refuse(int status, const char *what) {
    stand_in_violation(what);
    return status;
}

static int check_handle(const struct handle *handle) {
    if (!handle || !handle->context || handle->context != stand_in_context()) {
        return refuse(NOT_INITIALIZED, "a handle that is destroyed, or is not of the bound context");
    }
    return SUCCESS;
}

/* The real library takes any host scalar, but one in a Java array would be held in a critical section. */
static int begin(const struct handle *handle, const double *alpha, const double *beta) {
    if (check_handle(handle)) return NOT_INITIALIZED;
    if (stand_in_must_fail()) return EXECUTION_FAILED;
    if (!stand_in_is_pinned(alpha, sizeof *alpha) || !stand_in_is_pinned(beta, sizeof *beta)) {
        return refuse(INVALID_VALUE, "a scalar that is not in page-locked memory");
    }
    return SUCCESS;
}

static int launch(const struct handle *handle, struct operation kernel) {
    stand_in_count(KERNELS, 1);
    return stand_in_enqueue(handle->stream, kernel) ? EXECUTION_FAILED : SUCCESS;
}

/* The less helpful of the two answers that real libraries give on a full card. */
int cublasCreate_v2(struct handle **handle) {
    void *context = stand_in_context();
    if (!context) return NOT_INITIALIZED;
    if (stand_in_must_fail() || stand_in_is_full()) return NOT_INITIALIZED;
    *handle = calloc(1, sizeof **handle);
    (*handle)->context = context;
    stand_in_count(HANDLES, 1);
    stand_in_count(HANDLES_CREATED, 1);
    return SUCCESS;
}

/* The handle's few bytes are kept, so that a later use of it is noticed. */
int cublasDestroy_v2(struct handle *handle) {
    if (check_handle(handle)) return NOT_INITIALIZED;
    handle->context = NULL;
    stand_in_count(HANDLES, -1);
    return SUCCESS;
}

int cublasSetStream_v2(struct handle *handle, struct stream *stream) {
    if (check_handle(handle) || stand_in_must_fail()) return NOT_INITIALIZED;
    handle->stream = stream;
    return SUCCESS;
}

/* Four columns of A go at once, and a band of rows that stays in the cache, so that large tests are quick. */
static void run_gemm(const struct operation *op) {
    enum { BAND = 256 };
    size_t lda = op->lda, ldb = op->ldb;
    for (int top = 0; top < op->m; top += BAND) {
        int rows = op->m - top < BAND ? op->m - top : BAND;
        for (size_t j = 0; j < (size_t) op->n; j++) {
            double *restrict c = op->c + top + j * op->ldc;
            const double *a = op->a + top, *b = op->b + j;
            int left = op->k;
            if (op->overwrites) memset(c, 0, rows * sizeof *c);
            for (; left >= 4; left -= 4, a += 4 * lda, b += 4 * ldb) {
                double p = op->alpha * b[0], q = op->alpha * b[ldb], r = op->alpha * b[2 * ldb], s = op->alpha * b[3 * ldb];
                for (int i = 0; i < rows; i++) c[i] += p * a[i] + q * a[i + lda] + r * a[i + 2 * lda] + s * a[i + 3 * lda];
            }
            for (; left > 0; left--, a += lda, b += ldb) {
                for (int i = 0; i < rows; i++) c[i] += op->alpha * b[0] * a[i];
            }
        }
    }
}

static void run_geam(const struct operation *op) {
    size_t down = op->transposed ? op->lda : 1, across = op->transposed ? 1 : op->lda;
    for (size_t j = 0; j < (size_t) op->n; j++) {
        for (int i = 0; i < op->m; i++) op->c[i + j * op->ldc] = op->alpha * op->a[i * down + j * across];
    }
}

/* The diagonal has an entry for each column if transposed, and otherwise for each row. */
static void run_dgmm(const struct operation *op) {
    for (size_t j = 0; j < (size_t) op->n; j++) {
        for (size_t i = 0; i < (size_t) op->m; i++) {
            op->c[i + j * op->ldc] = op->a[i + j * op->lda] * op->b[(op->transposed ? j : i) * op->ldb];
        }
    }
}

static void run_gemv(const struct operation *op) {
    for (size_t j = 0; j < (size_t) op->n; j++) {
        for (int i = 0; i < op->m; i++) {
            op->c[op->transposed ? j : i] += op->alpha * op->a[i + j * op->lda] * op->b[op->transposed ? i : j];
        }
    }
}

static void run_trsv(const struct operation *op) {
    for (size_t step = 0; step < (size_t) op->n; step++) {
        size_t j = op->transposed ? op->n - 1 - step : step;
        for (size_t i = j + 1; i < (size_t) op->n; i++) {
            op->c[op->transposed ? j : i] -= op->a[i + j * op->lda] * op->c[op->transposed ? i : j];
        }
    }
}

static void run_trsm(const struct operation *op) {
    for (size_t j = 0; j < (size_t) op->n; j++) {
        for (size_t p = 0; p < j; p++) {
            double factor = op->a[j + p * op->lda];
            for (int i = 0; i < op->m; i++) op->c[i + j * op->ldc] -= factor * op->c[i + p * op->ldc];
        }
    }
}

int cublasDgemm_v2(struct handle *handle, int op_a, int op_b, int m, int n, int k, const double *alpha, void *at_a,
                   int lda, void *at_b, int ldb, const double *beta, void *at_c, int ldc) {
    int status = begin(handle, alpha, beta);
    if (status) return status;
    if (op_a != OP_N || op_b != OP_T || (*beta != 1 && *beta != 0)) return refuse(NOT_SUPPORTED, "this form of dgemm");
    double *a = stand_in_matrix(at_a, m, k, lda), *b = stand_in_matrix(at_b, n, k, ldb);
    double *c = stand_in_matrix(at_c, m, n, ldc);
    if (!a || !b || !c) return INVALID_VALUE;
    return launch(handle, (struct operation) {run_gemm, m, n, k, lda, ldb, ldc, *alpha, a, b, c, 2LL * m * n * k,
                                              .overwrites = *beta == 0});
}

int cublasDgeam(struct handle *handle, int op_a, int op_b, int m, int n, const double *alpha, void *at_a, int lda,
                const double *beta, void *at_b, int ldb, void *at_c, int ldc) {
    int status = begin(handle, alpha, beta);
    if (status) return status;
    if (op_b != OP_N || *beta != 0) return refuse(NOT_SUPPORTED, "this form of dgeam");
    if (at_b == at_c && ldb != ldc) return refuse(INVALID_VALUE, "dgeam in place with another leading dimension");
    double *a = op_a == OP_T ? stand_in_matrix(at_a, n, m, lda) : stand_in_matrix(at_a, m, n, lda);
    double *c = stand_in_matrix(at_c, m, n, ldc);
    if (!a || !c || !stand_in_matrix(at_b, m, n, ldb)) return INVALID_VALUE;
    return launch(handle, (struct operation) {run_geam, m, n, .lda = lda, .ldc = ldc, .alpha = *alpha, .a = a, .c = c,
                                              .transposed = op_a == OP_T});
}

int cublasDtrsm_v2(struct handle *handle, int side, int fill, int op, int diagonal, int m, int n, const double *alpha,
                   void *at_l, int ldl, void *at_x, int ldx) {
    int status = begin(handle, alpha, alpha);
    if (status) return status;
    if (side != SIDE_RIGHT || fill != FILL_LOWER || op != OP_T || diagonal != DIAG_UNIT || *alpha != 1) {
        return refuse(NOT_SUPPORTED, "this form of dtrsm");
    }
    double *l = stand_in_matrix(at_l, n, n, ldl), *x = stand_in_matrix(at_x, m, n, ldx);
    if (!l || !x) return INVALID_VALUE;
    int64_t flops = (int64_t) m * n * (n - 1);
    return launch(handle, (struct operation) {run_trsm, m, n, .lda = ldl, .ldc = ldx, .a = l, .c = x, .flops = flops});
}

int cublasDdgmm(struct handle *handle, int side, int m, int n, void *at_a, int lda, void *at_x, int incx, void *at_c,
                int ldc) {
    if (check_handle(handle)) return NOT_INITIALIZED;
    if (stand_in_must_fail()) return EXECUTION_FAILED;
    double *a = stand_in_matrix(at_a, m, n, lda), *c = stand_in_matrix(at_c, m, n, ldc);
    double *x = stand_in_matrix(at_x, 1, side == SIDE_LEFT ? m : n, incx);
    if (!a || !x || !c) return INVALID_VALUE;
    return launch(handle, (struct operation) {run_dgmm, m, n, 0, lda, incx, ldc, 1, a, x, c, (int64_t) m * n,
                                              .transposed = side == SIDE_RIGHT});
}

int cublasDgemv_v2(struct handle *handle, int op, int m, int n, const double *alpha, void *at_a, int lda, void *at_x,
                   int incx, const double *beta, void *at_y, int incy) {
    int status = begin(handle, alpha, beta);
    if (status) return status;
    if (incx != 1 || incy != 1 || *beta != 1) return refuse(NOT_SUPPORTED, "this form of dgemv");
    double *a = stand_in_matrix(at_a, m, n, lda);
    double *x = stand_in_matrix(at_x, 1, op == OP_T ? m : n, 1), *y = stand_in_matrix(at_y, 1, op == OP_T ? n : m, 1);
    if (!a || !x || !y) return INVALID_VALUE;
    return launch(handle, (struct operation) {run_gemv, m, n, .lda = lda, .alpha = *alpha, .a = a, .b = x, .c = y,
                                              .flops = 2LL * m * n, .transposed = op == OP_T});
}

int cublasDtrsv_v2(struct handle *handle, int fill, int op, int diagonal, int n, void *at_l, int ldl, void *at_x, int incx) {
    if (check_handle(handle)) return NOT_INITIALIZED;
    if (stand_in_must_fail()) return EXECUTION_FAILED;
    if (fill != FILL_LOWER || diagonal != DIAG_UNIT || incx != 1) return refuse(NOT_SUPPORTED, "this form of dtrsv");
    double *l = stand_in_matrix(at_l, n, n, ldl), *x = stand_in_matrix(at_x, 1, n, 1);
    if (!l || !x) return INVALID_VALUE;
    return launch(handle, (struct operation) {run_trsv, n, n, .lda = ldl, .a = l, .c = x, .flops = (int64_t) n * (n - 1),
                                              .transposed = op == OP_T});
}
