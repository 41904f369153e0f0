// What the test programs share.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                        \
    do {                                                                        \
        if (!(condition)) {                                                     \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);     \
            exit(1);                                                            \
        }                                                                       \
    } while (0)

// A seeded number below `end`.
static inline size_t below(uint64_t *state, size_t end) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(*state >> 33) % end;
}

// Makes `chosen` so many different positions below `length`.
static inline void choose(uint64_t *state, size_t length, size_t count, size_t *chosen) {
    char *is_taken = (char *)calloc(length, 1);
    for (size_t index = 0; index < count;) {
        size_t position = below(state, length);
        if (!is_taken[position]++) chosen[index++] = position;
        is_taken[position] = 1;
    }
    free(is_taken);
}
