//! A definition means the same however its file was saved.

use crate::support::Scratch;

const DEFINITION: &str = "// Précédence à gauche, opérée par étapes\n\
    E -> E1 × T\tE.val = E1.val × T.val\n\
    E -> T\tE.val = T.val\n\
    T -> num   T.val = num.val ÷ 2\n";

/// The same bytes in Latin-1 and in Windows-1252.
fn legacy(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    vec![
        ("plain", text.into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Windows-1252", legacy(text)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("no final line end", text.trim_end().into()),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_translation() {
    let others = [
        ("Markdown fence", format!("```text\n{DEFINITION}```\n").into_bytes()),
        ("tilde fence", format!("~~~\r\n{DEFINITION}~~~").into_bytes()),
        ("zero-width spaces", DEFINITION.replace("val", "v\u{200b}al").into_bytes()),
    ];
    for (name, bytes) in savings(DEFINITION).into_iter().chain(others) {
        let scratch = Scratch::new();
        scratch.write("g.sdd", bytes);
        let script =
            "dragonpipe sdd run g.sdd -e '6×4' && lex --grammar g.sdd -e '6×4' | parse | annotate | grep result";
        let output = scratch.shell(script).get_output().clone();
        assert_eq!(String::from_utf8_lossy(&output.stdout), "E.val = 6\n=> result E.val = 6\n", "{name}: {output:?}");
    }
}

#[test]
fn places_in_diagnostics_stay_right() {
    for (name, bytes) in savings(&DEFINITION.replace("÷ 2", "÷ X.val")) {
        let scratch = Scratch::new();
        let assert = scratch.write("g.sdd", bytes).shell("dragonpipe sdd check g.sdd").code(1);
        let said = String::from_utf8_lossy(&assert.get_output().stderr);
        assert!(said.contains("g.sdd:4:30"), "{name}: {said}");
    }
}

#[test]
fn an_east_asian_code_page_keeps_its_arrows() {
    // `产生式  语义规则`, then `S→a  S.v＝1`, in GBK.
    let bytes = b"\xb2\xfa\xc9\xfa\xca\xbd  \xd3\xef\xd2\xe5\xb9\xe6\xd4\xf2\r\nS\xa1\xfaa  S.v\xa3\xbd1\r\n";
    Scratch::new().write("g.sdd", bytes).shell("dragonpipe sdd run g.sdd -e a").success().stdout("S.v = 1\n");
}
