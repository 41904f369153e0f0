//! Every form of input against the clean one, and every ambiguous one against its message.

use hypcode::{Basis, Code, unstable::Framing};

use super::{
    element::Element,
    reader::{Expected, TextReader},
    text::decoded,
    write::{Notation, Writer},
};

fn read_bytes(name: &str, bytes: &[u8]) -> Result<Vec<Vec<Option<u16>>>, String> {
    let code: Code = name.parse().unwrap();
    let mut reader = TextReader::new(decoded(bytes).unwrap(), Element::new(code.field()), Expected::word(&code));
    let mut words = Vec::new();
    while let Some((word, _)) = reader.next().map_err(|error| format!("{error:#}"))? {
        words.push(word.to_vec());
    }
    Ok(words)
}

/// Six symbols of GF(9), in two rows of three.
const CODE: &str = "hyp:q=9,d=2,grid=2x3";

const ONE_WORD: &[&str] = &[
    "0 1 3 4 2 7",
    "  0, 1,3 ,4,2,7,\n",
    "0\t1\t3\t4\t2\t7\t\t\n",
    "0,\t1,\t3,\t4,\t2,\t7\n",
    "0;1;3;4;2;7;;\n;;;;;;\n",
    "\"0\",\"1\",\"3\",\"4\",\"2\",\"7\"\n\"\",\"\"\n",
    "\"0 1 3 4 2 7\"\n",
    "\"[0, 1, 3, 4, 2, 7]\"\n",
    "# a comment (with [brackets\n\n0 1 3 4 2 7 # another\n// more\n% and more\n",
    "0\u{a0}1 3 4 2 7\n\u{1a}",
    "0.000000000000000000e+00 1.000000000000000000e+00 3.0e+00 4. 2.00 0.7e1\n",
    "0,0;1,0;3,0;4,0;2,0;7,0\n",
    "0 1 3\n4 2 7\n",
    "{0x00, 0x1, 0X03, 4, 0x02, 0x7}\n",
    "0,1,3,\n\n4,2,7,\n\n",
    "0\n1\n3\n4\n2\n7\n",
    "[0, 1, 3, 4, 2, 7]",
    "[\n  [0, 1, 3],\n  [4, 2, 7]\n]\n",
    "[[0],[1],[3],[4],[2],[7]]\n",
    "(0, 1, z2, z2 + 1, 2, 2*z2 + 1)\n",
    "(0, 1, a, a + 1, 2, 2*a +\n 1)\n",
    "v = vector([0, 1, w, w + 1, 2, 2*w + 1])\n",
    "0, 1, a, a + 1, 2, 2*a + 1\n",
    "0\n1\na\na + 1\n2\n2*a + 1\n",
    "[ 0*Z(3), Z(3)^0, Z(3^2), Z(3^2)^2, Z(3), Z(3^2)^3 ]\n",
    "w := [ 0*Z(3), Z(3)^0, Z(3\\\n^2), Z(9)^2,\n  Z(3), Z(3^2)^\\\n3 ];;\n",
    "[ 0 1 a a^2 a^4 a^3 ]\n",
    "[ 0 1 a\n  a^2 a^4 a^3 ]\n",
    "{0, 1, a, a+1, -1, -a+1}\n",
    "o3 = {0, 1, a, a + 1, -1, - a + 1}\n\no3 : List\n",
    "o5 = {0, 1, a,\n     ------------\n     a + 1, -1, - a + 1}\n",
    "vector(GF(9), [0, 1, 3, 4, 2, 7])\n",
    "Codeword([0, 1, 3, 4, 2, 7], GF(3^2))\n",
    "Out[3]: array([0, 1, 3, 4, 2, 7])\n",
    "```\n0 1 3 4 2 7\n```\n",
    "GF([0, 1, 3, 4, 2, 7], order=3^2)\n",
    "GF([[0, 1, 3],\n    [4, 2, 7]], order=3^2)\n",
    "GF([0, 1, α, α + 1, 2, 2α + 1], order=3^2)\n",
    "[0 1 3\n 4 2 7]\n",
    "[0. 1. 3. 4. 2. 7.]\n",
    "array([0, 1, 3, 4,\n       2, 7], dtype=uint8)\n",
    "[np.int64(0), np.uint8(1), np.float64(3.0), 4, 2, 7]\n",
    "{\"message\": [1], \"codeword\": [0, 1, 3, 4, 2, 7]}\n",
];

#[test]
fn every_form_reads_as_the_clean_one_in_every_encoding() {
    let word = [0, 1, 3, 4, 2, 7].map(Some).to_vec();
    let titles = [
        "",
        "Received words (run 3)\n\n",
        "sep=;\ns0;s1;s2;s3;s4;s5\n",
        "Run 3\n-----\n",
        "2026 results,,,,,\n",
        "2026-12-20\na,b,c,d,e,f\n",
    ];
    for (form, title) in ONE_WORD.iter().flat_map(|form| titles.map(|title| (form, title))) {
        let text = format!("{title}{form}\n{form}");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in [
            text.clone().into_bytes(),
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            [&b"# caf\xe9\n"[..], text.as_bytes()].concat(),
        ] {
            assert_eq!(read_bytes(CODE, &bytes), Ok(vec![word.clone(); 2]), "{text:?} as {:?}", &bytes[..4]);
        }
    }
}

#[test]
fn erasures_several_words_and_numbered_columns() {
    let erased = vec![vec![None, Some(1), Some(3), Some(4), Some(2), None]];
    for text in ["? 1 3 4 2 ?", "[\"?\", 1, 3, 4, 2, \"?\"]", "{\"word\": [0, 1, 3, 4, 2, 0], \"erasures\": [0, 5]}"] {
        assert_eq!(read_bytes(CODE, text.as_bytes()), Ok(erased.clone()));
    }
    assert_eq!(read_bytes(CODE, b"[[0,0,0,0,0,0],[1,1,1,1,1,1]] (2,2,2,2,2,2)").unwrap().len(), 3);
    assert_eq!(read_bytes(CODE, b"\n# nothing\n"), Ok(vec![]));
    assert_eq!(read_bytes("Hyp_2(2,2)", b"0,1,2,3\n1,1,0,0\n").unwrap().len(), 1);
    // Here the numbers are a word.
    assert_eq!(read_bytes("RS_4(1)", b"0,1,2,3\n1,1,0,0\n").unwrap().len(), 2);
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    for (text, reason) in [
        ("0 1 3 4 2 7\n0 1 9 4 2 7", "line 2, position 2: symbol 9 is not in GF(9): expected 0 to 8"),
        ("0 1 3 4 2 99999999999999999999", "symbol 99999999999999999999 is not in GF(9)"),
        ("0 1 3 4 2", "line 1: 5 symbols, and a word of hyp:q=9,d=2,grid=2x3 has 6; that is the length of a message"),
        ("0 1 3 4 2 7 7", "line 1: 7 symbols"),
        ("0 1\n3 4\n2 7", "line 1: 2 symbols"),
        ("0 1 3\n0 1 3 4 2 7", "line 1: 3 symbols"),
        ("0 1 3\n4 2", "line 2: 2 symbols, and the rows of this word"),
        ("0 1 3\n4 2 7\n0 1 3", "line 3: 3 symbols"),
        ("0 1 3\n\n4 2 7\n0 1 3\n4 2 7", "line 4: the word from line 1 ends here"),
        ("O 1 3 4 2 7\n0 1 3 4 2 7", "line 1, position 0: \"O\" is not a symbol"),
        ("0 1 x 4 2 7", "\"x\" is not a symbol"),
        ("0 1 3 4 2 7\nsome words here", "line 2, position 0"),
        ("failed\n0 1 3 4 2 7", "line 1, position 0: \"failed\""),
        ("1 nan nan nan nan 4\n0 1 3 4 2 7", "line 1, position 1"),
        ("ff 1a 0b c3 ee dd\n0 1 3 4 2 7", "line 1, position 0"),
        ("word1: [0, 1, 3]\n0 1 3 4 2 7", "line 1"),
        ("#N/A,1,3,4,2,7\n0 1 3 4 2 7", "line 1: #N/A"),
        ("0\n#DIV/0!\n1", "line 2: #DIV/0! is a spreadsheet's error"),
        ("[1, 1, \"x\", 1, 1, 1]", "\"x\" is not a symbol"),
        ("[1, 7, x, 1, 1, 1]", "x stands among integers of 3 and more"),
        ("0,1,3,,,\n4,2,7,,,", "line 1: the last cell is empty"),
        ("vector(GF(5), [0, 1, 3, 4, 2, 1])", "has order \"5\""),
        ("only a title", "line 1: \"only\" is not a symbol"),
        ("0,1,,4,2,7", "line 1: cell 3 is empty"),
        ("0\t1\t\t4\t2\t7", "cell 3 is empty"),
        (",1,3,4,2,7", "cell 1 is empty"),
        ("0,1,3,4,2,", "the last cell is empty"),
        ("[0 1 a a + 1 2 2*a + 1]", "line 1: polynomials separated only by spaces are ambiguous"),
        ("0 1 3 4 -1 7", "symbol -1 is not in GF(9)"),
        ("{0, 1, 3, 4, -3, 7}", "symbol -3"),
        ("0 1 3 4 2.5 7", "\"2.5\" is not a whole number"),
        ("0 1 3 4 nan 7", "\"nan\" is not a symbol"),
        ("[0, 1, 3,\n4, null, 7]", "line 2, position 4"),
        ("(0, 1, z3, 1, 2, 1)", "z3 generates a field of degree 3"),
        ("(0, 1, a, b, 2, 1)", "b follows a"),
        ("(0, 1, 3*a, 1, 2, 1)", "is not a symbol"),
        ("(0, 1, a + 1 2, 2, 1)", "is not a symbol"),
        ("{0, 1, a  + a, 1, 2, 1}", "repeats a power"),
        ("[ Z(5), Z(5), Z(5), Z(5), Z(5), Z(5) ]", "\"Z(5)\" is not in GF(9)"),
        ("GF([0, 1, 3, 4, 2, 7], order=2^3)", "has order \"2^3\""),
        ("array([0, 1, ..., 2, 7])", "NumPy left symbols out"),
        ("\n[0, 1, 3, 4, 2, 7", "line 2: the [ is never closed"),
        ("[0, 1, 3, 4, 2, 7)", "the ) closes nothing"),
        ("[0, 1, 3, 4, 2, 7] 5", "\"5\" stands after a list"),
        ("[0, [1, 3, 4, 2, 7]]", "stands before the ["),
        ("{\"row\": [0]}", "line 1: the JSON object has no list"),
        ("0 1 3\0", "add --raw"),
    ] {
        let outcome = read_bytes(CODE, text.as_bytes());
        assert!(outcome.as_ref().is_err_and(|message| message.contains(reason)), "{text:?}: {outcome:?}");
    }
    assert!(read_bytes("rs:q=2048,s=0,grid=2", b"1.000 5").unwrap_err().contains("could be 1 or 1000"));
    assert!(read_bytes("RS_3(1)", b"(0, 1, a)").unwrap_err().contains("\"a\" is not a symbol"));
}

#[test]
fn endless_input_is_refused() {
    let code: Code = CODE.parse().unwrap();
    for byte in *b"0 \n#[,a\\" {
        let error = TextReader::new(std::io::repeat(byte), Element::new(code.field()), Expected::word(&code))
            .next()
            .map(|_| ())
            .unwrap_err();
        assert!(error.to_string().contains("limit"), "{error}");
    }
}

#[test]
fn every_element_is_written_and_read_back_in_every_notation() {
    let write =
        |code: &Code, notation, word: &[u16]| {
            let mut out = Vec::new();
            Writer::new(code.field(), notation, false, Framing::new(code, Basis::Conventional, 1).unwrap())
                .unwrap()
                .word(&mut out, word, &[]);
            String::from_utf8(out).unwrap()
        };
    for q in [2, 7, 16, 27, 64, 81, 257, 1024] {
        let code = Code::reed_solomon(q, 0).unwrap();
        let all = Vec::from_iter(0..q as u16);
        for notation in [Notation::Plain, Notation::Sage, Notation::Gap] {
            assert_eq!(
                read_bytes(&code.to_string(), write(&code, notation, &all).as_bytes()),
                Ok(vec![all.iter().copied().map(Some).collect()])
            );
        }
    }
    let code = CODE.parse().unwrap();
    assert_eq!(write(&code, Notation::Sage, &[0, 1, 3, 4, 2, 7]), "(0, 1, z2, z2 + 1, 2, 2*z2 + 1)");
    assert_eq!(
        write(&code, Notation::Gap, &[0, 1, 3, 4, 2, 7]),
        "[ 0*Z(3), Z(3)^0, Z(3^2), Z(3^2)^2, Z(3), Z(3^2)^3 ]"
    );
}
