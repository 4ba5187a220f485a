use lrr_syntax::{DecodeError, Decoded, Encoding, decode};

#[test]
fn every_encoding_is_recognized_and_kept() {
    let text = "var größe ; # “€”\r\n";
    let mut encodings = vec![Encoding::Windows1252];
    for marked in [false, true] {
        encodings.push(Encoding::Utf8 { marked });
        encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { marked, big_endian }));
        encodings.extend([false, true].map(|big_endian| Encoding::ClosedUtf16 { marked, big_endian }));
    }
    for encoding in encodings {
        for text in [text, "#“ü” is no ASCII", "„groß“", "« café\u{a0}» CAFÉ\u{a0}: déjà"] {
            assert_eq!(decode(&encoding.encode(text)), Ok(Decoded { text: text.into(), encoding }));
        }
    }
    assert_eq!(Encoding::Windows1252.encode("ö€"), [0xf6, 0x80]);
}

#[test]
fn what_is_not_text_is_refused() {
    assert_eq!(decode(b"\x7fELF\x02\x01\0\0"), Err(DecodeError::NotText));
    assert_eq!(decode(b"\xc3\xa9\n\xe9"), Err(DecodeError::Damaged { encoding: "UTF-8", line: 2 }));
    assert_eq!(decode(b"\xff\xfea\0\0\xd8"), Err(DecodeError::Damaged { encoding: "UTF-16", line: 1 }));
}
