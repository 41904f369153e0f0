// Bad arguments give a status and a message that names the cause, and nothing is written.
#define HYPCODE_LIBFEC
#include <hypcode.h>
#include <math.h>

#include "check.h"

#define SAYS(condition, cause) CHECK((condition) && strstr(hypcode_last_error(), cause))
#define REFUSED(call, cause) SAYS((call) == HYPCODE_INVALID, cause)

static void names(void) {
    CHECK(!strcmp(hypcode_last_error(), ""));
    SAYS(!hypcode_new(NULL, 0), "name: the pointer is NULL");
    SAYS(!hypcode_new("hyp:q=6,d=4", 0), "not a prime power");
    SAYS(!hypcode_new("\xff\xfe", 0), "code name");
    SAYS(!hypcode_new("{\"q\": 4, \"\\u0000\": 1}", 0), "code file");
    SAYS(!hypcode_new("code.json", 0), "give the text of that file");
    SAYS(!hypcode_new("ccsds", 1u << 20), "0x100000 is no flag");
    SAYS(!hypcode_new("ccsds", HYPCODE_PACKED), "packing is for bits");
    SAYS(!hypcode_new("dvb", HYPCODE_DUAL_BASIS), "dual basis");
    SAYS(!hypcode_new("{\"q\": 5, \"exponents\": [[0], [2]]}", HYPCODE_SYSTEMATIC), "not a downset");
    SAYS(!hypcode_info(NULL), "code: the pointer is NULL");
    hypcode_free(NULL);
}

static void words(void) {
    hypcode_code *code = hypcode_new("RS_5(1)", 0);
    uint8_t word[10] = {1, 3, 3, 2, 4, 0, 0, 0, 0, 5}, before[10], message[4] = {1, 2, 3, 5};
    size_t outside = 5, errors = 7;
    float numbers[25] = {0};
    memcpy(before, word, sizeof word);
    REFUSED(hypcode_encode(NULL, message, 2, word, 5), "code: the pointer is NULL");
    REFUSED(hypcode_encode(code, NULL, 2, word, 5), "messages: the pointer is NULL");
    REFUSED(hypcode_encode(code, message, 2, NULL, 5), "codewords: the pointer is NULL");
    REFUSED(hypcode_encode(code, message, 3, word, 5), "3 bytes of messages and 5 of words");
    REFUSED(hypcode_encode(code, message, 2, word, 6), "no whole number of words");
    REFUSED(hypcode_encode(code, message, 4, word, 10), "symbol 5 at position 3");
    REFUSED(hypcode_message(code, word, 10, message, 4), "symbol 5 at position 9");
    REFUSED(hypcode_decode(code, word, 10, NULL, 0, &errors), "10 bytes for the word: expected 5");
    REFUSED(hypcode_decode(code, word, (size_t)-1, NULL, 0, &errors), "was it negative?");
    REFUSED(hypcode_decode(code, word, 5, NULL, 1, &errors), "erasures: the pointer is NULL");
    REFUSED(hypcode_decode(code, word, 5, &outside, 1, &errors), "expected 0 to 4");
    REFUSED(hypcode_decode(code, word + 5, 5, NULL, 0, &errors), "not in GF(5)");
    REFUSED(hypcode_decode_batch(code, word, 10, NULL, NULL, &errors), "symbol 5 at position 9");
    REFUSED(hypcode_decode_llrs(code, numbers, 15, word, 5), "LLR");
    REFUSED(hypcode_decode_log_likelihoods(code, numbers, 24, word, 5), "length 24: expected 25");
    numbers[7] = NAN;
    REFUSED(hypcode_decode_log_likelihoods(code, numbers, 25, word, 5), "NaN");
    CHECK(!memcmp(word, before, sizeof word) && message[0] == 1 && errors == 7);
    CHECK(hypcode_encode(code, NULL, 0, NULL, 0) == HYPCODE_OK);
    CHECK(hypcode_decode_batch(code, NULL, 0, NULL, NULL, NULL) == HYPCODE_OK);
    hypcode_free(code);

    code = hypcode_new("rs:q=257,k=1,grid=3", 0);
    uint16_t pairs[4] = {0};
    REFUSED(hypcode_decode(code, (char *)pairs + 1, 6, NULL, 0, NULL), "aligned");
    REFUSED(hypcode_decode(code, pairs, 3, NULL, 0, NULL), "expected 6");
    hypcode_free(code);
}

static void libfec(void) {
    unsigned char data[255] = {1}, parity[32] = {7};
    int erased[32] = {245};
    SAYS(!init_rs_char(9, 0x211, 1, 1, 4, 0), "symsize: 9 is out of range: expected 1 to 8");
    SAYS(!init_rs_int(17, 0x20009, 1, 1, 4, 0), "symsize");
    SAYS(!init_rs_char(8, 0x11b, 1, 1, 4, 0), "all 255 nonzero");
    SAYS(!init_rs_char(8, 0x11d, 1, 3, 4, 0), "all 255 nonzero");
    SAYS(!init_rs_char(8, 0x11d, 1, 1, 4, 251), "pad");
    SAYS(decode_rs_8(data, erased, 1, 10) == -1, "eras_pos: 245 is out of range");
    SAYS(decode_rs_8(data, NULL, 1, 0) == -1, "eras_pos: the pointer is NULL");
    SAYS(decode_rs_8(data, erased, -1, 0) == -1, "no_eras");
    SAYS(decode_rs_8(NULL, NULL, 0, 0) == -1, "data: the pointer is NULL");
    SAYS(decode_rs_ccsds(data, NULL, 0, 223) == -1, "pad");
    SAYS(decode_rs_char(NULL, data, NULL, 0) == -1, "rs: the pointer is NULL");

    void *rs = init_rs_char(4, 0x13, 1, 1, 4, 0);
    data[1] = 16;
    SAYS(decode_rs_char(rs, data, NULL, 0) == -1, "16 is not in GF(16)");
    encode_rs_char(rs, data, parity);
    CHECK(data[0] == 1 && parity[0] == 7);

    /* Only their repeats make these more than the four roots. */
    int repeated[5] = {0, 1, 0, 1, 0};
    data[1] = 5;
    CHECK(decode_rs_char(rs, data, repeated, 5) == 2 && data[0] == 0 && data[1] == 0);
    free_rs_char(rs);
    free_rs_int(NULL);
}

int main(void) {
    names();
    words();
    libfec();
    return 0;
}
