//! Files as people save them.

use expr_core::{ErrorKind, decode};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn utf8_and_marked_utf16() {
    for text in ["2 × θ² # 𝛑\r\n", "x", "速度+1", "", "# \u{fffd}"] {
        let marked = format!("\u{feff}{text}");
        let forms = [
            text.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes).as_deref(), Ok(text), "{bytes:x?}");
        }
    }
}

#[test]
fn anything_else_is_refused_with_its_line() {
    let refused: [(&[u8], _); 9] = [
        (b"\xef\xbb\xbf1\n\xff", 2),
        (b"\xc3\x97\r\n\r\n\xd7", 3),
        (b"2 \xd7 x\xb2", 1),
        (b"\xff\xfe1\0\n\0\0\xd8", 2),
        (b"\xff\xfe1\0+", 1),
        (b"ab+cd\0", 1),
        (&utf16("1 + x", u16::to_le_bytes), 1),
        (b"\xff\xfe\0\0x\0\0\0", 1),
        (b"\0\0\xfe\xff\0\0\0x", 1),
    ];
    for (bytes, line) in refused {
        let error = decode(bytes).unwrap_err();
        assert_eq!(
            (error.kind(), error.hint()),
            (ErrorKind::Encoding, Some("save the file as UTF-8"))
        );
        assert!(error.message().starts_with(&format!("line {line} ")), "{bytes:x?}: {error}");
    }
}
