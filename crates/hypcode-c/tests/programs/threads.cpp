// C++ includes the header as it is. Threads share one code, and each has its own last error.
#define HYPCODE_LIBFEC
#include <hypcode.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "check.h"

static void work(const hypcode_code *code, uint64_t seed) {
    const size_t wrong_size = 300 + seed;
    std::array<uint8_t, 255> sent, word;
    CHECK(hypcode_decode(code, word.data(), 0, nullptr, wrong_size, nullptr) == HYPCODE_INVALID);
    CHECK(!hypcode_new(("rs:q=" + std::to_string(6 * wrong_size) + ",k=1").c_str(), 0));
    for (int round = 0; round < 2000; round++) {
        std::generate(sent.begin(), sent.end(), [&] { return below(&seed, 256); });
        CHECK(hypcode_encode(code, sent.data(), 223, sent.data(), sent.size()) == HYPCODE_OK);
        word = sent;
        for (int error = 0; error < 16; error++) word[below(&seed, 255)] ^= 1;
        if (round % 2) CHECK(hypcode_decode(code, word.data(), word.size(), nullptr, 0, nullptr) == HYPCODE_OK);
        else CHECK(decode_rs_ccsds(word.data(), nullptr, 0, 0) >= 0);
        CHECK(word == sent);
    }
    CHECK(strstr(hypcode_last_error(), std::to_string(6 * wrong_size).c_str()));
}

int main() {
    std::unique_ptr<hypcode_code, decltype(&hypcode_free)> code(hypcode_new("ccsds", HYPCODE_DUAL_BASIS), hypcode_free);
    std::vector<std::thread> threads;
    for (uint64_t seed = 0; seed < 4; seed++) threads.emplace_back(work, code.get(), seed);
    for (std::thread &thread : threads) thread.join();
    CHECK(!strcmp(hypcode_last_error(), ""));
}
