// hypcode: hyperbolic, Reed-Solomon, Reed-Muller and BCH codes. docs/c.md is the manual.
//
// A symbol is a uint8_t, or a uint16_t when q > 256. A size is exact, and in bytes, as sizeof gives it.
// Any number of threads may use one code at once. No call starts a thread, or keeps a pointer that it is given.
//
// This file is generated from the crate hypcode-c, whose tests say how.

#ifndef HYPCODE_H
#define HYPCODE_H

#include <stddef.h>
#include <stdint.h>

// A message is the codeword's own symbols at its message positions. A cyclic code or a subcode is so without the flag.
#define HYPCODE_SYSTEMATIC 1

// A binary code has eight bits in a byte, the highest first. The message and the parity are each padded to whole bytes.
#define HYPCODE_PACKED 2

// Symbols are in the dual basis of CCSDS.
#define HYPCODE_DUAL_BASIS 4

// The LLR of a symbol's highest bit comes first.
#define HYPCODE_HIGH_BIT_FIRST 8

// Past the radius, guess in microseconds by the decoder `stages`.
#define HYPCODE_STAGES 16

// Past the radius, search by best effort, which starts with those stages.
#define HYPCODE_BEST_EFFORT 32

// It worked. A word is decoded: it is the one codeword within the radius, or for soft input, is proved the likeliest.
#define HYPCODE_OK 0

// The word is now a codeword, but none that the decoder guarantees.
#define HYPCODE_GUESSED 1

// No codeword was found.
#define HYPCODE_FAILED -1

// An argument is wrong, and nothing was written.
#define HYPCODE_INVALID -2

// A fault in hypcode itself. What was to be written is undefined, and the code may be used again.
#define HYPCODE_INTERNAL -3

// A code, with its decoders and their working memory.
typedef struct hypcode_code hypcode_code;

// The parameters of a code. A later release may add fields at the end.
typedef struct hypcode_parameters {
  // The size of the alphabet.
  size_t q;
  // The symbols in a word, n.
  size_t length;
  // The symbols in a message, k.
  size_t dimension;
  // It corrects t errors and e erasures whenever 2t + e is below this.
  size_t distance;
  // The errors that it is sure to correct.
  size_t radius;
  // The bytes of a word.
  size_t word_size;
  // The bytes of a message.
  size_t message_size;
} hypcode_parameters;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The code with this name, such as "ccsds" or "hyp:q=32,d=257", or with this text as its code file; or else NULL.
//
// `flags` is 0, or some of the flags above joined by `|`.
struct hypcode_code *hypcode_new(const char *name, unsigned int flags);

// Frees a code, which no thread may be using. NULL is allowed.
void hypcode_free(struct hypcode_code *code);

// The parameters of a code, which live as long as it does. For NULL it returns NULL.
const struct hypcode_parameters *hypcode_info(const struct hypcode_code *code);

// Writes the codeword of one message, or those of many that lie back to back. The two arrays may overlap.
int hypcode_encode(const struct hypcode_code *code,
                   const void *messages,
                   size_t messages_size,
                   void *codewords,
                   size_t codewords_size);

// The inverse of `hypcode_encode`. It takes on trust that the words are codewords, as a decoder's are.
int hypcode_message(const struct hypcode_code *code,
                    const void *codewords,
                    size_t codewords_size,
                    void *messages,
                    size_t messages_size);

// Corrects one word in place. A word that fails stays as it was.
//
// `erasures` are positions from 0 to n - 1, in any order. Unless it is NULL, `errors` gets the number of other symbols
// that were changed.
int hypcode_decode(const struct hypcode_code *code,
                   void *word,
                   size_t word_size,
                   const size_t *erasures,
                   size_t erasure_count,
                   size_t *errors);

// `hypcode_decode` for words that lie back to back, which is faster. It returns the worst status of any.
//
// `erasure_mask` has a byte for each of their symbols, which is not 0 at an erasure. `statuses` and `errors` get an entry for
// each word. Any of those three may be NULL, and none may overlap the words.
int hypcode_decode_batch(const struct hypcode_code *code,
                         void *words,
                         size_t words_size,
                         const uint8_t *erasure_mask,
                         int *statuses,
                         size_t *errors);

// Writes the likeliest codeword found for soft input, or if it fails, the hard decisions.
//
// For q = 2^e there are e numbers for each symbol: ln(P(0)/P(1)) for each of its bits, the lowest first.
int hypcode_decode_llrs(const struct hypcode_code *code, const float *llrs, size_t count, void *word, size_t word_size);

// The same for any q, with q numbers for each symbol: the logarithm of the likelihood of each value.
int hypcode_decode_log_likelihoods(const struct hypcode_code *code,
                                   const float *log_likelihoods,
                                   size_t count,
                                   void *word,
                                   size_t word_size);

// Why this thread's last call that returned NULL or a negative status did so. The text lasts until its next such call.
const char *hypcode_last_error(void);

#if defined(HYPCODE_LIBFEC)
// A code on symbols of up to 8 bits, or NULL.
void *init_rs_char(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);
#endif

#if defined(HYPCODE_LIBFEC)
void encode_rs_char(void *rs, unsigned char *data, unsigned char *parity);
#endif

#if defined(HYPCODE_LIBFEC)
// The number of symbols changed, or -1. Positions count from `data`, without the padding.
int decode_rs_char(void *rs, unsigned char *data, int *eras_pos, int no_eras);
#endif

#if defined(HYPCODE_LIBFEC)
void free_rs_char(void *rs);
#endif

#if defined(HYPCODE_LIBFEC)
// A code on symbols of up to 16 bits, or NULL.
void *init_rs_int(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);
#endif

#if defined(HYPCODE_LIBFEC)
void encode_rs_int(void *rs, unsigned int *data, unsigned int *parity);
#endif

#if defined(HYPCODE_LIBFEC)
int decode_rs_int(void *rs, unsigned int *data, int *eras_pos, int no_eras);
#endif

#if defined(HYPCODE_LIBFEC)
void free_rs_int(void *rs);
#endif

#if defined(HYPCODE_LIBFEC)
// The (255,223) code of CCSDS in the conventional basis, less `pad` leading zeros.
void encode_rs_8(unsigned char *data, unsigned char *parity, int pad);
#endif

#if defined(HYPCODE_LIBFEC)
int decode_rs_8(unsigned char *data, int *eras_pos, int no_eras, int pad);
#endif

#if defined(HYPCODE_LIBFEC)
// The same in the dual basis.
void encode_rs_ccsds(unsigned char *data, unsigned char *parity, int pad);
#endif

#if defined(HYPCODE_LIBFEC)
int decode_rs_ccsds(unsigned char *data, int *eras_pos, int no_eras, int pad);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HYPCODE_H */
