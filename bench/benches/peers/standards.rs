//! Reed-Solomon codes of other programs, on the very same words.

use hypcode::{Encoding, Kernel};

use crate::{
    libfec::{self, RS_1023, RS_65535},
    others,
    timing::{COLUMNS, heading, medians, medians_of, pair, row},
    words::{BATCH, Batch, Pattern, code},
};

pub fn run(kernel: Kernel) {
    heading(&format!("The same words as other decoders, {kernel} kernel"), &COLUMNS);
    let batch = Batch::<u8>::new(&code("ccsds", kernel), Pattern::Random, BATCH);
    let ours = [batch.clone().decoding(1), batch.clone().decoding_together()];
    let times = medians([libfec::decoding(&batch, 1000), others::fec(&batch)].into_iter().chain(ours).collect());
    row("ccsds, 16 errors, word by word", "libfec", (times[2], times[0]));
    row("ccsds, 16 errors, word by word", "`fec`", (times[2], times[1]));
    row("ccsds, 16 errors, a batch", "`fec`", (times[3], times[1]));

    let mixed = Batch::<u8>::with_errors(&batch.code, Pattern::Random, 24, BATCH);
    let times = medians_of(41, vec![mixed.decoding_with_mask(16), batch.clone().decoding_with_mask(0)]);
    row("ccsds, 8 errors and 16 erasures, `decode_batch`", "16 errors", (times[0], times[1]));

    let ours = [batch.clone().encoding(Encoding::Systematic), batch.encoding_together(Encoding::Systematic)];
    let times = medians(ours.into_iter().chain([64, 512, 4096].map(others::isal)).collect());
    let best = times[2..].iter().copied().fold(f64::INFINITY, f64::min);
    row("ccsds, encoding, word by word", "ISA-L, 223 + 32 shards †", (times[0], best));
    row("ccsds, encoding, a batch", "ISA-L, 223 + 32 shards †", (times[1], best));

    let batch = Batch::<u16>::new(&code("kp4", kernel), Pattern::Random, BATCH / 2);
    let times = medians(vec![libfec::decoding(&batch, 500), batch.clone().decoding(1), batch.decoding_together()]);
    row("kp4, 15 errors, word by word", "libfec", (times[1], times[0]));
    row("kp4, 15 errors, a batch", "libfec", (times[2], times[0]));

    for (name, work, words) in [(RS_1023, "RS(1023,767), 128 errors", 20), (RS_65535, "RS(65535,65023), 256 errors", 1)]
    {
        let batch = Batch::<u16>::new(&code(name, kernel), Pattern::Random, BATCH / 2);
        let theirs = libfec::decoding(&batch, words);
        row(work, "libfec", pair(batch.decoding(1), theirs));
    }
    println!("\nWords of {} random codes went both ways between libfec and hypcode.", libfec::exchange());
}
