//! Text is refused, or gives words of the right length over the right field.
#![no_main]

#[path = "../../../crates/hypcode-cli/src/words/mod.rs"]
#[allow(dead_code, unused_imports)]
mod words;

use std::sync::LazyLock;

use hypcode::Code;
use words::{
    element::Element,
    reader::{Expected, TextReader},
    strings::StringReader,
    text::decoded,
    write::Notation,
};

static CODES: LazyLock<[Code; 3]> =
    LazyLock::new(|| ["hyp:q=9,d=2,grid=2x3", "RS_2(0)", "rs:q=2048,k=1,grid=3"].map(|name| name.parse().unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for expected in CODES.iter().flat_map(|code| [Expected::word(code), Expected::message(code)]) {
        let field = expected.code.field();
        for notation in [Notation::Hex, Notation::Bits] {
            let mut reader = StringReader::new(decoded(bytes).unwrap(), expected.clone(), notation, 0);
            while let Ok(Some((word, _))) = reader.next(Some(expected.length)) {
                assert!(
                    word.len() == expected.length
                        && word.iter().flatten().all(|&symbol| usize::from(symbol) < field.order())
                );
            }
        }
        let mut reader = TextReader::new(decoded(bytes).unwrap(), Element::new(field), expected.clone());
        while let Ok(Some((word, _))) = reader.next() {
            assert!(
                word.len() == expected.length
                    && word.iter().flatten().all(|&symbol| usize::from(symbol) < field.order())
            );
        }
    }
});
