// Each call goes to libfec, which this program is linked with, and to our library, whose path is its argument.
#include <dlfcn.h>
#include <fec.h>

#include "check.h"

static void *ours;
static uint64_t seed = 1;
static long decoded, failed, miscorrected, too_far, refused;

// One of libfec's four families, with the symbols as unsigned ints.
typedef struct {
    const char *family;
    void *library, *rs;
    int pad;
} codec;

static void *function(codec self, const char *verb) {
    char name[32];
    snprintf(name, sizeof name, "%s_rs_%s", verb, self.family);
    void *found = dlsym(self.library, name);
    CHECK(found);
    return found;
}

// Encodes if k is given, and else decodes.
static int call(codec self, unsigned *word, int n, int k, int *eras_pos, int no_eras) {
    int is_int = !strcmp(self.family, "int"), result = 0;
    unsigned char *bytes = malloc(n);
    for (int at = 0; at < n; at++) bytes[at] = word[at];
    void *data = is_int ? (void *)word : bytes, *parity = is_int ? (void *)(word + k) : bytes + k;
    void *named = function(self, k ? "encode" : "decode");
    if (k && self.rs) ((void (*)(void *, void *, void *))named)(self.rs, data, parity);
    else if (k) ((void (*)(void *, void *, int))named)(data, parity, self.pad);
    else if (self.rs) result = ((int (*)(void *, void *, int *, int))named)(self.rs, data, eras_pos, no_eras);
    else result = ((int (*)(void *, int *, int, int))named)(data, eras_pos, no_eras, self.pad);
    for (int at = 0; at < n && !is_int; at++) word[at] = bytes[at];
    free(bytes);
    return result;
}

static void compare_one_word(codec both[2], int q, int n, int nroots) {
    size_t size = n * sizeof(unsigned), *positions = malloc(n * sizeof *positions);
    unsigned *words[2] = {calloc(1, size), calloc(1, size)}, *sent = malloc(size), *received = malloc(size);
    for (int at = 0; at < n - nroots; at++) words[0][at] = words[1][at] = below(&seed, q);
    for (int side = 0; side < 2; side++) call(both[side], words[side], n, n - nroots, NULL, 0);
    CHECK(!memcmp(words[0], words[1], size));
    memcpy(sent, words[0], size);

    int no_eras = below(&seed, 2) ? below(&seed, nroots + 1) : 0, radius = (nroots - no_eras) / 2;
    int errors = below(&seed, 2) ? (int)below(&seed, radius + 1) : radius + (int)below(&seed, 3);
    if (no_eras + errors > n) errors = n - no_eras;
    choose(&seed, n, no_eras + errors, positions);
    for (int at = 0; at < no_eras + errors; at++) {
        // An erased symbol may be right.
        if (at >= no_eras || below(&seed, 4)) words[0][positions[at]] ^= 1 + below(&seed, q - 1);
    }
    memcpy(words[1], words[0], size);
    memcpy(received, words[0], size);
    int *lists[2] = {NULL, NULL}, results[2], has_list = no_eras || below(&seed, 2);
    for (int side = 0; side < 2; side++) {
        if (has_list) lists[side] = calloc(nroots, sizeof(int));
        for (int at = 0; at < no_eras; at++) lists[side][at] = positions[at];
        results[side] = call(both[side], words[side], n, 0, lists[side], no_eras);
    }
    // The one difference: libfec now and then returns a codeword from past the radius.
    int changed = 0;
    for (int at = 0; at < n; at++) changed += words[0][at] != received[at];
    for (int at = 0; at < no_eras; at++) changed -= words[0][positions[at]] != received[positions[at]];
    if (results[0] >= 0 && changed > radius) {
        CHECK(results[1] == -1 && !memcmp(words[1], received, size));
        too_far++;
    } else {
        CHECK(results[1] == (results[0] < 0 ? -1 : results[0]) && !memcmp(words[0], words[1], size));
        CHECK(!has_list || !memcmp(lists[0], lists[1], nroots * sizeof(int)));
        if (results[0] < 0) failed++;
        else if (memcmp(words[0], sent, size)) miscorrected++;
        else decoded++;
    }
    free(positions), free(words[0]), free(words[1]), free(sent), free(received), free(lists[0]), free(lists[1]);
}

static int is_coprime(int a, int b) { return b ? is_coprime(b, a % b) : a == 1; }

// Whether x has all nonzero elements as its powers.
static int is_primitive(int gfpoly, int q) {
    int power = 1, period = 0;
    do {
        power = (power << 1 ^ (power & q / 2 ? gfpoly : 0)) & (q - 1);
    } while (++period < q && power != 1);
    return period == q - 1;
}

static void compare_one_code(void *theirs) {
    int is_int = below(&seed, 2), symsize = 2 + below(&seed, is_int ? 11 : 7), q = 1 << symsize, gfpoly, prim;
    // libfec takes some polynomials that are not primitive, and never returns for a `prim` that is not.
    do gfpoly = below(&seed, 2 * q); while (!is_primitive(gfpoly, q));
    do prim = 1 + below(&seed, q < 200 ? q : 200); while (!is_coprime(prim, q - 1));
    int fcr = (int)below(&seed, q + 2) - 1, nroots = 1 + below(&seed, q < 70 ? q : 70);
    int pad = below(&seed, 2) ? 0 : (int)below(&seed, q - nroots + 2) - 1;
    codec both[2];
    for (int side = 0; side < 2; side++) {
        both[side] = (codec){is_int ? "int" : "char", side ? ours : theirs, NULL, 0};
        void *(*init)(int, int, int, int, int, int) = function(both[side], "init");
        both[side].rs = init(symsize, gfpoly, fcr, prim, nroots, pad);
    }
    CHECK(!both[0].rs == !both[1].rs);
    refused += !both[0].rs;
    for (int word = 0; word < 20 && both[0].rs; word++) compare_one_word(both, q, q - 1 - pad, nroots);
    for (int side = 0; side < 2 && both[0].rs; side++) ((void (*)(void *))function(both[side], "free"))(both[side].rs);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    void *theirs = dlopen(NULL, RTLD_NOW);
    ours = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    CHECK(ours && dlsym(theirs, "decode_rs_8") == (void *)decode_rs_8 && dlsym(ours, "decode_rs_8") != (void *)decode_rs_8);
    for (int code = 0; code < 1000; code++) compare_one_code(theirs);
    for (int word = 0; word < 4000; word++) {
        int pad = below(&seed, 2) ? 0 : below(&seed, 223);
        const char *family = word % 2 ? "8" : "ccsds";
        compare_one_word((codec[]){{family, theirs, NULL, pad}, {family, ours, NULL, pad}}, 256, 255 - pad, 32);
    }
    printf("%ld words decoded, %ld failed and %ld miscorrected alike; %ld too far; %ld codes refused\n", decoded, failed,
           miscorrected, too_far, refused);
    CHECK(decoded > 5000 && failed > 1000 && miscorrected > 100 && refused > 20);
    return 0;
}
