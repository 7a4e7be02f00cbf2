//! Files as people save them.

use expr_core::{ErrorKind, decode};

#[test]
fn unicode_in_any_form() {
    for text in ["2 × θ² # 𝛑\r\n", "x", "速度+1"] {
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let utf32 =
            |unit: fn(u32) -> [u8; 4]| marked.chars().map(u32::from).flat_map(unit).collect();
        let forms: [Vec<u8>; 8] = [
            text.into(),
            marked.clone().into(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes).as_deref(), Ok(text), "{bytes:x?}");
        }
    }
}

#[test]
fn windows_1252_agrees_with_the_standard() {
    for byte in 1..=u8::MAX {
        let bytes = [b'a', byte, b'b'];
        assert_eq!(decode(&bytes).unwrap(), encoding_rs::WINDOWS_1252.decode(&bytes).0);
    }
    // `×` before a no-break space happens to be well-formed UTF-8.
    assert_eq!(decode(b"2\xa0\xd7\xa0x").unwrap(), "2\u{a0}×\u{a0}x");
}

#[test]
fn broken_bytes_are_refused_not_guessed() {
    let broken: [&[u8]; 5] = [
        b"\xef\xbb\xbf1\n\xff",
        b"\xc3\x97\n\xd7",
        b"\xff\xfe1\0\0\xd8",
        b"\xff\xfe1\0+",
        b"ab+cd\0",
    ];
    for bytes in broken {
        assert_eq!(decode(bytes).unwrap_err().kind(), ErrorKind::Encoding, "{bytes:x?}");
    }
    assert!(decode(broken[0]).unwrap_err().to_string().contains("line 2"));
}
