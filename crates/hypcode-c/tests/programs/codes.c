// Words of every kind of code through every function. Each array has just its size, so that a sanitizer sees an overrun.
#include <hypcode.h>

#include "check.h"

enum { WORDS = 70 };

static uint64_t seed = 1;

// Symbol `at` of a word or a message. In a packed word, the parity starts on a new byte after `first` bits.
typedef struct {
    size_t q, first;
    int is_packed;
} layout;

static size_t bit_of(layout how, size_t at) { return at < how.first ? at : at - how.first + (how.first + 7) / 8 * 8; }

static size_t get(layout how, const uint8_t *bytes, size_t at) {
    if (how.is_packed) return bytes[bit_of(how, at) / 8] >> (7 - bit_of(how, at) % 8) & 1;
    return how.q > 256 ? ((const uint16_t *)bytes)[at] : bytes[at];
}

static void set(layout how, uint8_t *bytes, size_t at, size_t symbol) {
    if (how.is_packed) bytes[bit_of(how, at) / 8] ^= (get(how, bytes, at) ^ symbol) << (7 - bit_of(how, at) % 8);
    else if (how.q > 256) ((uint16_t *)bytes)[at] = symbol;
    else bytes[at] = symbol;
}

static void spoil(layout how, uint8_t *word, size_t at) {
    set(how, word, at, (get(how, word, at) + 1 + below(&seed, how.q - 1)) % how.q);
}

// Soft input that is weakly wrong in one symbol.
static void soft(const hypcode_code *code, layout how, unsigned flags, const uint8_t *sent) {
    const hypcode_parameters *info = hypcode_info(code);
    size_t n = info->length, q = info->q, bits = 0;
    uint8_t *word = malloc(info->word_size);
    while ((size_t)1 << bits < q) bits++;
    if ((size_t)1 << bits == q) {
        float *llrs = malloc(n * bits * sizeof *llrs);
        for (size_t at = 0; at < n * bits; at++) {
            size_t bit = flags & HYPCODE_HIGH_BIT_FIRST ? bits - 1 - at % bits : at % bits;
            llrs[at] = (get(how, sent, at / bits) >> bit & 1 ? -9 : 9) * (at / bits == 2 ? -0.05f : 1);
        }
        CHECK(hypcode_decode_llrs(code, llrs, n * bits, word, info->word_size) == HYPCODE_OK);
        CHECK(!memcmp(word, sent, info->word_size));
        free(llrs);
    }
    float *likelihoods = calloc(n * q, sizeof *likelihoods);
    for (size_t at = 0; at < n; at++) likelihoods[at * q + get(how, sent, at)] = at == 2 ? -0.5f : 12;
    memset(word, 0, info->word_size);
    CHECK(hypcode_decode_log_likelihoods(code, likelihoods, n * q, word, info->word_size) == HYPCODE_OK);
    CHECK(!memcmp(word, sent, info->word_size));
    free(likelihoods);
    free(word);
}

static void round_trip(const char *name, unsigned flags, size_t n, size_t k, size_t distance) {
    hypcode_code *code = hypcode_new(name, flags);
    CHECK(code);
    const hypcode_parameters *info = hypcode_info(code);
    CHECK(info->length == n && info->dimension == k && info->distance == distance && info->radius == (distance - 1) / 2);
    size_t size = info->word_size, message_size = info->message_size;
    layout how = {info->q, strncmp(name, "bch", 3) ? n : k, flags & HYPCODE_PACKED};

    uint8_t *messages = calloc(WORDS, message_size), *sent = malloc(WORDS * size), *word = malloc(size);
    for (size_t at = 0; at < WORDS * k; at++) set(how, messages + at / k * message_size, at % k, below(&seed, info->q));
    CHECK(hypcode_encode(code, messages, WORDS * message_size, sent, WORDS * size) == HYPCODE_OK);
    memcpy(word, messages, message_size);
    CHECK(hypcode_encode(code, word, message_size, word, size) == HYPCODE_OK && !memcmp(word, sent, size));
    CHECK(hypcode_message(code, word, size, word, message_size) == HYPCODE_OK && !memcmp(word, messages, message_size));

    uint8_t *words = malloc(WORDS * size), *erased = calloc(WORDS, n);
    size_t *positions = malloc(distance * sizeof *positions), *errors = malloc(WORDS * sizeof *errors), expected[WORDS];
    int *statuses = malloc(WORDS * sizeof *statuses);
    for (size_t index = 0; index < WORDS; index++) {
        size_t erasures = index % 2 ? below(&seed, distance) : 0, found;
        expected[index] = (distance - 1 - erasures) / 2;
        choose(&seed, n, erasures + expected[index], positions);
        memcpy(word, sent + index * size, size);
        for (size_t at = 0; at < erasures + expected[index]; at++) spoil(how, word, positions[at]);
        for (size_t at = 0; at < erasures; at++) erased[index * n + positions[at]] = 1 + below(&seed, 255);
        memcpy(words + index * size, word, size);
        CHECK(hypcode_decode(code, word, size, positions, erasures, &found) == HYPCODE_OK);
        CHECK(found == expected[index] && !memcmp(word, sent + index * size, size));
    }
    CHECK(hypcode_decode_batch(code, words, WORDS * size, erased, statuses, errors) == HYPCODE_OK);
    CHECK(!memcmp(words, sent, WORDS * size) && !memcmp(errors, expected, sizeof expected));
    for (size_t index = 0; index < WORDS; index++) CHECK(statuses[index] == HYPCODE_OK);
    CHECK(hypcode_message(code, words, WORDS * size, words, WORDS * message_size) == HYPCODE_OK);
    CHECK(!memcmp(words, messages, WORDS * message_size));

    // With every symbol erased, word 3 fails and stays as it was.
    memcpy(words, sent, WORDS * size);
    spoil(how, words + 3 * size, 0);
    memcpy(word, words + 3 * size, size);
    memset(erased, 0, WORDS * n);
    memset(erased + 3 * n, 1, n);
    CHECK(hypcode_decode_batch(code, words, WORDS * size, erased, statuses, NULL) == HYPCODE_FAILED);
    CHECK(statuses[3] == HYPCODE_FAILED && statuses[4] == HYPCODE_OK && !memcmp(word, words + 3 * size, size));
    CHECK(strstr(hypcode_last_error(), "no codeword"));
    CHECK(hypcode_decode_batch(code, words, WORDS * size, NULL, NULL, NULL) == HYPCODE_OK);
    CHECK(!memcmp(words, sent, WORDS * size));

    soft(code, how, flags, sent);
    free(messages), free(sent), free(word), free(words), free(erased), free(positions), free(errors), free(statuses);
    hypcode_free(code);
}

static int with_160_errors(unsigned flags) {
    hypcode_code *code = hypcode_new("hyp:q=32,d=257", flags);
    uint8_t word[1024] = {0}, zero[1024] = {0};
    size_t errors, positions[160];
    uint64_t same_seed = 1;
    choose(&same_seed, 1024, 160, positions);
    for (size_t at = 0; at < 160; at++) word[positions[at]] = 1 + below(&same_seed, 31);
    int status = hypcode_decode(code, word, sizeof word, NULL, 0, &errors);
    CHECK(status == HYPCODE_FAILED ? errors == 0 : errors == 160 && !memcmp(word, zero, sizeof word));
    hypcode_free(code);
    return status;
}

int main(void) {
    round_trip("ccsds", 0, 255, 223, 33);
    round_trip("ccsds:n=100", HYPCODE_DUAL_BASIS | HYPCODE_HIGH_BIT_FIRST, 100, 68, 33);
    round_trip("kp4", 0, 544, 514, 31);
    round_trip("pdf417:n=40,k=31", 0, 40, 31, 10);
    round_trip("hyp:q=32,d=257", 0, 1024, 434, 260);
    round_trip("Hyp_5(9,2)", HYPCODE_SYSTEMATIC, 25, 11, 9);
    round_trip("bch:n=31,k=21", HYPCODE_PACKED, 31, 21, 5);
    round_trip("bch:k=4096,t=8", HYPCODE_PACKED, 4200, 4096, 17);
    round_trip("RM_2(1,5)", HYPCODE_PACKED, 32, 6, 16);
    round_trip("{\"q\": 16, \"points\": \"units\", \"exponents\": [[10], [11], [12], [13], [14]]}", 0, 15, 5, 11);

    CHECK(with_160_errors(0) == HYPCODE_FAILED);
    CHECK(with_160_errors(HYPCODE_STAGES) == HYPCODE_GUESSED && with_160_errors(HYPCODE_BEST_EFFORT) == HYPCODE_GUESSED);

    // POCSAG's 0x7CD215D8, less its last bit.
    hypcode_code *code = hypcode_new("bch:n=31,k=21", HYPCODE_PACKED);
    uint8_t word[5] = {0x7c, 0xd2, 0x10};
    CHECK(hypcode_encode(code, word, 3, word, 5) == HYPCODE_OK && !memcmp(word, "\x7c\xd2\x10\xbb\x00", 5));
    hypcode_free(code);
    return 0;
}
