/* What the stand-in for the CUDA driver offers the stand-in for cuBLAS. For tests only. */
#include <stdint.h>

enum counter { ALLOCATIONS, HANDLES, VIOLATIONS, FLOPS, BYTES_UP, BOUND_CONTEXTS, CALLS, BYTES_DOWN, COPIES, KERNELS,
               HANDLES_CREATED, HOST_OBJECTS, WAITING, OVERLAPPED_WAITS, COUNTERS };

/* Work on a stream. It is done only when the host waits for the stream, so a missing wait gives wrong numbers. */
struct operation {
    void (*run)(const struct operation *);
    int m, n, k, lda, ldb, ldc;
    double alpha, *a, *b, *c;
    int64_t flops;
    int transposed, overwrites;
    struct operation *next;
};

struct stream;

/* Returns 0, or records a violation if the stream is the default one, destroyed or of another context. */
int stand_in_enqueue(struct stream *stream, struct operation operation);

/* Tells whether so many bytes are all page-locked. */
int stand_in_is_pinned(const void *address, uint64_t size);

void stand_in_count(enum counter counter, int64_t change);

/* Records a call that a real device would punish, perhaps silently. */
void stand_in_violation(const char *what);

/* Tells whether a test has asked for this call to fail. If it has asked for the call to wait, that happens here. */
int stand_in_must_fail(void);

/* Tells whether the card has too little memory left for a cuBLAS handle. */
int stand_in_is_full(void);

/* Returns the context that is bound to this thread, or records a violation and returns NULL. */
void *stand_in_context(void);

/* Returns the storage behind a device matrix, or records a violation and returns NULL. */
double *stand_in_matrix(const void *address, int rows, int columns, int stride);
