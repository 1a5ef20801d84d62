/*
 * A strict stand-in for libcuda.so.1, over host memory. For tests only.
 * Its device addresses cannot be dereferenced, and its fresh memory is full of NaN.
 * Long work runs on a thread of its own, so that the CPU time of the caller's thread is the host's share.
 */
#define _POSIX_C_SOURCE 200809L
#include "stand_in.h"
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SUCCESS = 0, INVALID_VALUE = 1, OUT_OF_MEMORY = 2, NOT_INITIALIZED = 3, NO_DEVICE = 100,
       INVALID_DEVICE = 101, INVALID_CONTEXT = 201, INVALID_HANDLE = 400, NOT_READY = 600, UNKNOWN = 999 };
enum { DEVICES = 2, SLOTS = 1024, SLOT_SHIFT = 36, DEEPEST_STACK = 8, STREAM_NON_BLOCKING = 1 };

/* A handle needs so many bytes free. Work of so many operations and entries repays starting a thread. */
enum { HANDLE_BYTES = 65536, LONG_WORK = 200000 };

/* A held call gives up after so many milliseconds, so that a test which it blocks fails and does not hang. */
enum { LONGEST_WAIT = 30000 };

/* The devices' clocks count operations at these rates: a card for computing, and one for a desktop. */
static const double FLOPS_PER_SECOND[DEVICES] = {1e13, 1e11};

struct stream { void *context; struct operation *first, *last; double clock; };
struct event { struct stream *stream; double time; int pending, reached; };

/* Not a canonical address on x86-64, so no host pointer has these bits. */
static const uint64_t DEVICE_TAG = 0x5DULL << 56;

static struct allocation { char *bytes; size_t size; void *context; } allocations[SLOTS], pinned[SLOTS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static size_t used, memory_limit = SIZE_MAX;
static _Atomic int64_t counters[COUNTERS], calls_until_failure, calls_until_wait, releases;
static _Atomic int initialised, retained[DEVICES];

/* What the next failure leaves behind, and what every call in a context has returned since. */
static _Atomic int fault_to_come, faults[DEVICES];
static _Thread_local void *stack[DEEPEST_STACK];
static _Thread_local int depth;

void stand_in_count(enum counter counter, int64_t change) {
    counters[counter] += change;
}

void stand_in_violation(const char *what) {
    counters[VIOLATIONS]++;
    if (getenv("STAND_IN_VERBOSE")) fprintf(stderr, "CUDA stand-in: %s\n", what);
}

static int device_of(const void *context) {
    return (const _Atomic int *) context - retained;
}

/* Returns the sticky error of the bound context if it has one, and otherwise this status. */
static int fault_or(int status) {
    int fault = depth > 0 ? faults[device_of(stack[depth - 1])] : 0;
    return fault ? fault : status;
}

int stand_in_is_full(void) {
    return used + HANDLE_BYTES > memory_limit;
}

int stand_in_must_fail(void) {
    counters[CALLS]++;
    if (calls_until_wait > 0 && --calls_until_wait == 0) {
        int64_t before = releases;
        counters[WAITING]++;
        for (int waited = 0; waited < LONGEST_WAIT && releases == before; waited++) {
            nanosleep(&(struct timespec) {.tv_nsec = 1000000}, NULL);
        }
        counters[WAITING]--;
    }
    if (calls_until_failure > 0 && --calls_until_failure == 0) {
        faults[device_of(stack[depth - 1])] = fault_to_come;
        return 1;
    }
    return fault_or(SUCCESS);
}

void *stand_in_context(void) {
    if (depth > 0) return stack[depth - 1];
    stand_in_violation("no context is bound to this thread");
    return NULL;
}

int stand_in_is_pinned(const void *address, uint64_t size) {
    int found = 0;
    pthread_mutex_lock(&lock);
    for (int slot = 0; slot < SLOTS && !found; slot++) {
        uint64_t offset = (uint64_t) address - (uint64_t) pinned[slot].bytes;
        found = pinned[slot].bytes && offset < pinned[slot].size && offset + size <= pinned[slot].size;
    }
    pthread_mutex_unlock(&lock);
    return found;
}

static struct allocation *allocation_at(uint64_t address) {
    uint64_t slot = (address - DEVICE_TAG) >> SLOT_SHIFT;
    return slot < SLOTS && allocations[slot].bytes ? &allocations[slot] : NULL;
}

static uint64_t offset_of(uint64_t address) {
    return address & ((1ULL << SLOT_SHIFT) - 1);
}

double *stand_in_matrix(const void *address, int rows, int columns, int stride) {
    struct allocation *allocation = allocation_at((uint64_t) address);
    uint64_t offset = offset_of((uint64_t) address);
    const char *fault = NULL;
    if (!allocation) fault = "a host pointer, or freed memory, in place of device memory";
    else if (allocation->context != stand_in_context()) fault = "memory of another context";
    else if (rows <= 0 || columns <= 0) fault = "an empty matrix";
    else if (stride < rows) fault = "a leading dimension below the number of rows";
    else if (offset % sizeof(double)) fault = "a misaligned pointer";
    else if (offset + sizeof(double) * (rows + (columns - 1ULL) * stride) > allocation->size) fault = "out of range";
    if (!fault) return (double *) (allocation->bytes + offset);
    stand_in_violation(fault);
    return NULL;
}

int cuInit(unsigned flags) {
    if (flags) return INVALID_VALUE;
    const char *visible = getenv("CUDA_VISIBLE_DEVICES");
    if (visible && !*visible) return NO_DEVICE;
    initialised = 1;
    return SUCCESS;
}

static int check_device(int device) {
    return !initialised ? NOT_INITIALIZED : device < 0 || device >= DEVICES ? INVALID_DEVICE : SUCCESS;
}

int cuDriverGetVersion(int *version) {
    const char *wanted = getenv("STAND_IN_DRIVER_VERSION");
    *version = wanted ? atoi(wanted) : 12060;
    return SUCCESS;
}

int cuDeviceGetCount(int *count) {
    *count = DEVICES;
    return check_device(0);
}

int cuDeviceGet(int *device, int ordinal) {
    *device = ordinal;
    return check_device(ordinal);
}

int cuDeviceGetName(char *name, int length, int device) {
    snprintf(name, length, "Stand-in %d", device);
    return check_device(device);
}

int cuDevicePrimaryCtxRetain(void **context, int device) {
    if (check_device(device)) return check_device(device);
    retained[device]++;
    *context = (void *) &retained[device];
    return SUCCESS;
}

int cuCtxPushCurrent_v2(void *context) {
    for (int device = 0; device < DEVICES; device++) {
        if (context == (void *) &retained[device] && retained[device] && depth < DEEPEST_STACK) {
            stack[depth++] = context;
            counters[BOUND_CONTEXTS]++;
            return SUCCESS;
        }
    }
    stand_in_violation("pushed an unknown context");
    return INVALID_CONTEXT;
}

int cuCtxPopCurrent_v2(void **context) {
    if (!(*context = stand_in_context())) return INVALID_CONTEXT;
    depth--;
    counters[BOUND_CONTEXTS]--;
    return SUCCESS;
}

int cuMemAlloc_v2(uint64_t *address, size_t size) {
    void *context = stand_in_context();
    if (!context) return INVALID_CONTEXT;
    if (size == 0) return INVALID_VALUE;
    if (stand_in_must_fail()) return fault_or(UNKNOWN);
    int status = OUT_OF_MEMORY;
    pthread_mutex_lock(&lock);
    uint64_t slot = 0;
    while (slot < SLOTS && allocations[slot].bytes) slot++;
    char *bytes = slot < SLOTS && used + size <= memory_limit ? malloc(size) : NULL;
    if (bytes) {
        allocations[slot] = (struct allocation) {memset(bytes, 0xFF, size), size, context};
        used += size;
        counters[ALLOCATIONS]++;
        *address = DEVICE_TAG + (slot << SLOT_SHIFT);
        status = SUCCESS;
    }
    pthread_mutex_unlock(&lock);
    return status;
}

int cuMemGetInfo_v2(size_t *free, size_t *total) {
    if (!stand_in_context()) return INVALID_CONTEXT;
    *total = memory_limit < INT64_MAX ? memory_limit : INT64_MAX;
    *free = used < *total ? *total - used : 0;
    return fault_or(SUCCESS);
}

int cuMemFree_v2(uint64_t address) {
    void *context = stand_in_context();
    if (!context) return INVALID_CONTEXT;
    if (fault_or(SUCCESS)) return fault_or(SUCCESS);
    pthread_mutex_lock(&lock);
    struct allocation *allocation = allocation_at(address);
    int valid = allocation && offset_of(address) == 0 && allocation->context == context;
    if (valid) {
        free(allocation->bytes);
        allocation->bytes = NULL;
        used -= allocation->size;
        counters[ALLOCATIONS]--;
    } else {
        stand_in_violation("freed what is not an allocation");
    }
    pthread_mutex_unlock(&lock);
    return valid ? SUCCESS : INVALID_VALUE;
}

int cuMemAllocHost_v2(void **address, size_t size) {
    if (!stand_in_context()) return INVALID_CONTEXT;
    if (stand_in_must_fail()) return fault_or(OUT_OF_MEMORY);
    pthread_mutex_lock(&lock);
    int slot = 0;
    while (slot < SLOTS && pinned[slot].bytes) slot++;
    if (slot < SLOTS) {
        pinned[slot] = (struct allocation) {*address = memset(malloc(size), 0xFF, size), size, NULL};
        counters[HOST_OBJECTS]++;
    }
    pthread_mutex_unlock(&lock);
    return slot < SLOTS ? SUCCESS : OUT_OF_MEMORY;
}

int cuMemFreeHost(void *address) {
    if (!stand_in_context()) return INVALID_CONTEXT;
    if (fault_or(SUCCESS)) return fault_or(SUCCESS);
    pthread_mutex_lock(&lock);
    int slot = 0;
    while (slot < SLOTS && pinned[slot].bytes != address) slot++;
    if (slot < SLOTS) {
        free(address);
        pinned[slot].bytes = NULL;
        counters[HOST_OBJECTS]--;
    } else {
        stand_in_violation("freed what is not page-locked memory");
    }
    pthread_mutex_unlock(&lock);
    return slot < SLOTS ? SUCCESS : INVALID_VALUE;
}

int cuStreamCreate(struct stream **stream, unsigned flags) {
    void *context = stand_in_context();
    if (!context) return INVALID_CONTEXT;
    if (flags != STREAM_NON_BLOCKING) stand_in_violation("a stream that waits for the default stream");
    if (stand_in_must_fail()) return fault_or(UNKNOWN);
    *stream = calloc(1, sizeof **stream);
    (*stream)->context = context;
    counters[HOST_OBJECTS]++;
    return SUCCESS;
}

static int check_stream(const struct stream *stream) {
    if (stream && stream->context && stream->context == stand_in_context()) return SUCCESS;
    stand_in_violation("the default stream, a destroyed one, or one of another context");
    return INVALID_HANDLE;
}

int stand_in_enqueue(struct stream *stream, struct operation operation) {
    if (check_stream(stream)) return INVALID_HANDLE;
    struct operation *kept = memcpy(malloc(sizeof operation), &operation, sizeof operation);
    *(stream->first ? &stream->last->next : &stream->first) = kept;
    stream->last = kept;
    return SUCCESS;
}

/* A wait for a whole stream, or for an event in it. */
struct wait { struct stream *stream; const struct event *event; int fails; };

static void run_record(const struct operation *record) {
    struct event *event = (struct event *) record->c;
    event->time = event->stream->clock;
    event->reached = --event->pending == 0;
}

/* A wait that fails has still emptied the stream, as a fault in a kernel does. */
static void *work_until(void *argument) {
    const struct wait *wait = argument;
    struct stream *stream = wait->stream;
    while (stream->first && (wait->fails || !wait->event || wait->event->pending)) {
        struct operation *operation = stream->first;
        stream->first = operation->next;
        if (!wait->fails || operation->run == run_record) operation->run(operation);
        stream->clock += operation->flops / FLOPS_PER_SECOND[device_of(stream->context)];
        counters[FLOPS] += operation->flops;
        free(operation);
    }
    return NULL;
}

static int await(struct stream *stream, const struct event *event) {
    if (check_stream(stream)) return INVALID_HANDLE;
    struct wait wait = {stream, event, stand_in_must_fail()};
    int64_t work = 0;
    for (const struct operation *op = stream->first; op; op = op->next) work += op->flops + (int64_t) op->m * op->n;
    pthread_t device;
    if (work >= LONG_WORK && pthread_create(&device, NULL, work_until, &wait) == 0) pthread_join(device, NULL);
    else work_until(&wait);
    if (stream->first) counters[OVERLAPPED_WAITS]++;
    return wait.fails ? fault_or(UNKNOWN) : SUCCESS;
}

int cuStreamSynchronize(struct stream *stream) {
    return await(stream, NULL);
}

int cuEventSynchronize(struct event *event) {
    if (!stand_in_context()) return INVALID_CONTEXT;
    return event->pending ? await(event->stream, event) : fault_or(SUCCESS);
}

/* The stream's few bytes are kept, so that a later use of it is noticed. */
int cuStreamDestroy_v2(struct stream *stream) {
    if (check_stream(stream)) return INVALID_HANDLE;
    if (stream->first) stand_in_violation("destroyed a stream with work that nobody waited for");
    stream->context = NULL;
    counters[HOST_OBJECTS]--;
    return SUCCESS;
}

static void run_copy(const struct operation *copy) {
    memcpy(copy->c, copy->a, copy->m * sizeof(double));
}

static int copy(void *host, uint64_t address, size_t size, struct stream *stream, enum counter direction) {
    if (!stand_in_is_pinned(host, size)) {
        stand_in_violation("a copy with host memory that is not page-locked");
        return INVALID_VALUE;
    }
    int doubles = size / sizeof(double);
    double *device = stand_in_matrix((void *) address, doubles, 1, doubles);
    if (!device) return INVALID_VALUE;
    if (stand_in_must_fail()) return fault_or(UNKNOWN);
    counters[COPIES]++;
    counters[direction] += size;
    int up = direction == BYTES_UP;
    return stand_in_enqueue(stream,
                            (struct operation) {run_copy, doubles, 1, .a = up ? host : device, .c = up ? device : host});
}

int cuMemcpyHtoDAsync_v2(uint64_t address, void *host, size_t size, struct stream *stream) {
    return copy(host, address, size, stream, BYTES_UP);
}

int cuMemcpyDtoHAsync_v2(void *host, uint64_t address, size_t size, struct stream *stream) {
    return copy(host, address, size, stream, BYTES_DOWN);
}

int cuEventCreate(struct event **event, unsigned flags) {
    if (!stand_in_context()) return INVALID_CONTEXT;
    *event = calloc(1, sizeof **event);
    counters[HOST_OBJECTS]++;
    return SUCCESS;
}

int cuEventRecord(struct event *event, struct stream *stream) {
    if (fault_or(SUCCESS)) return fault_or(SUCCESS);
    *event = (struct event) {stream, .pending = event->pending + 1};
    return stand_in_enqueue(stream, (struct operation) {run_record, .c = (double *) event});
}

int cuEventElapsedTime(float *milliseconds, struct event *start, struct event *stop) {
    *milliseconds = 1e3 * (stop->time - start->time);
    return start->reached && stop->reached ? SUCCESS : NOT_READY;
}

/* Its bytes are kept, because a stream may still reach it. */
int cuEventDestroy_v2(struct event *event) {
    counters[HOST_OBJECTS]--;
    return SUCCESS;
}

/* The native methods of CudaStandIn. They use neither the JNI environment nor the class. */
#define CONTROL(name, parameter) Java_io_sqp4j_natives_cuda_CudaStandIn_##name(void *env, void *class, parameter)

int64_t CONTROL(read, int counter) {
    return counters[counter];
}

void CONTROL(limitMemory, int64_t bytes) {
    memory_limit = bytes;
}

void CONTROL(holdCall, int64_t number) {
    calls_until_wait = number;
    releases++;
}

void CONTROL(failCall, int64_t number) {
    calls_until_failure = number;
}

void CONTROL(makeFailuresSticky, int error) {
    fault_to_come = error;
}
