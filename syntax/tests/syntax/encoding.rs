use lrr_syntax::{DecodeError, Decoded, Encoding, decode};

#[test]
fn every_encoding_is_recognized_and_kept() {
    let text = "var größe ; # “€”\r\n";
    let mut encodings = vec![Encoding::Windows1252];
    for marked in [false, true] {
        encodings.push(Encoding::Utf8 { marked });
        encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { marked, big_endian }));
    }
    for encoding in encodings {
        for text in [text, "#“ü” is no ASCII", "„groß“", "« café\u{a0}» CAFÉ\u{a0}: déjà"] {
            assert_eq!(decode(&encoding.encode(text)), Ok(Decoded { text: text.into(), encoding }));
        }
    }
    assert_eq!(Encoding::Windows1252.encode("ö€"), [0xf6, 0x80]);
}

#[test]
fn a_ctrl_z_of_one_byte_may_close_utf16() {
    let (bytes, encoding) = (b"\xff\xfea\0\x1a", Encoding::ClosedUtf16 { marked: true, big_endian: false });
    assert_eq!(decode(bytes), Ok(Decoded { text: "a\x1a".into(), encoding }));
    assert_eq!([encoding.encode("a\x1a"), encoding.encode("a")], [&bytes[..], &bytes[..4]]);
}

#[test]
fn utf8_beside_windows_1252_is_refused() {
    for utf8 in ["é", "\"λ\"", "cœur", "a λ b"] {
        let mixed = [utf8.as_bytes(), b"\ncaf\xe9"].concat();
        assert_eq!(decode(&mixed), Err(DecodeError::Damaged { encoding: "UTF-8", line: 2 }), "{utf8}");
    }
}

#[test]
fn what_is_not_text_is_refused() {
    assert_eq!(decode(b"\x7fELF\x02\x01\0\0"), Err(DecodeError::NotText));
    assert_eq!(decode(b"\xff\xfea\0\0\xd8"), Err(DecodeError::Damaged { encoding: "UTF-16", line: 1 }));
}
