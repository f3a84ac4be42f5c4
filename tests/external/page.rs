//! The page of `dragonpipe explain`, used in headless Chromium.

use std::fs;

use crate::support::Scratch;

const TEXTBOOK: &str = "-e 'if (x < 100 || x > 200 && x != y) x = 0;'";
const PROJECTOR: &str = "1280,720";
/// The narrowest window that Chromium opens.
const PHONE: &str = "500,800";

/// Writes the page for `arguments`, runs `script` in it, and gives what that `say`s, a line each.
fn browse(scratch: &Scratch, arguments: &str, window: &str, script: &str) -> Vec<String> {
    scratch.shell(&format!("dragonpipe explain {arguments} -o page.html")).success();
    let page = fs::read_to_string(scratch.path().join("page.html")).unwrap();
    let helpers = include_str!("page.js");
    let probe = format!(
        "<script>(() => {{ {helpers}
        addEventListener('error', (event) => say(event.message));
        try {{ {script} }} catch (error) {{ say(error.stack); }}
        document.title = 'said:' + encodeURIComponent(said.join('\\n')); }})()</script></body>"
    );
    scratch.write("page.html", page.replace("</body>", &probe));
    let browser = format!("chromium --headless --no-sandbox --user-data-dir=profile --window-size={window} --dump-dom");
    let decode = "python3 -c 'import re, sys, urllib.parse as u; print(u.unquote(re.search(\"said:([^<]*)\", sys.stdin.read())[1]))'";
    let assert = scratch.shell(&format!("{browser} \"file://$PWD/page.html\" | {decode}")).success();
    String::from_utf8_lossy(&assert.get_output().stdout).lines().map(String::from).collect()
}

#[test]
fn holes_fill_and_lists_appear_step_by_step() {
    let script = "
        say(texts('.row .text').length);
        stepUntil('backpatch(B2.truelist');
        say(texts('.production h2'), texts('li.now'));
        say(texts('.row').slice(0, 3), texts('.jump').length);
        say(sight(withText('.node', 'B4')), sight(withText('.node', 'B2')));
        press('ArrowLeft');
        say(texts('.row')[2], texts('.jump').length);
        press('ArrowRight', true);
        say(texts('li.now'));
        const slider = document.querySelector('#slider');
        slider.value = 1;
        slider.dispatchEvent(new Event('input'));
        say(texts('.row .text'));
        say(isReversible());";
    let wanted = [
        "0",
        "B → B₁ && M B₂ | backpatch(B2.truelist, 104) fills {102} with 104",
        "100: if x < 100 goto _ | 101: goto _ | 102: if x > 200 goto 104 | 1",
        "B4: &&truelistfalselist | B2: >truelist = {102}falselist = {103}",
        "102: if x > 200 goto _ | 0",
        "B4.falselist = merge(B2.falselist, B3.falselist) {103, 105}",
        "if x < 100 goto _",
        "true",
    ];
    assert_eq!(browse(&Scratch::new(), TEXTBOOK, PROJECTOR, script), wanted);
}

#[test]
fn the_last_step_shows_the_listing_that_backpatch_prints() {
    let scratch = Scratch::new();
    let source =
        "for i := 1 to 9 do begin if (a or not b) break else x = c ? 1 : 2; switch (x) { case 1: goto L; } end; L: S1";
    scratch.write("p.book", source);
    for flags in ["", "--jumps fallthrough"] {
        let listing = scratch.shell(&format!("backpatch --bare p.book {flags}")).success().get_output().stdout.clone();
        let listing = String::from_utf8(listing).unwrap();
        let script = "press('End'); say(texts('.row').join(' '))";
        let shown = browse(&scratch, &format!("p.book {flags}"), PROJECTOR, script);
        assert_eq!(shown, [listing.split_whitespace().collect::<Vec<_>>().join(" ")]);
    }
}

#[test]
fn pointing_at_one_pane_highlights_the_others_with_or_without_a_mouse() {
    let script = "
        press('End');
        const highlighted = () => say(texts('#source .within'), texts('.node.pointed .label'), texts('.row.within .place'));
        hover(withText('.node', 'B4'));
        highlighted();
        hover(withText('.row', 'x = 0'));
        highlighted();
        hover(document.body);
        document.querySelector('#tokens').focus();
        for (let count = 0; count < 4; count++) press('ArrowDown');
        highlighted();
        press('Escape');
        say(find('.within, .pointed').length);";
    let wanted = [
        "x | > | 200 | && | x | != | y | B4: && | 102: | 103: | 104: | 105:",
        "x | = | 0 | = | 106:",
        "x | < | 100 | B1: < | 100: | 101:",
        "0",
    ];
    assert_eq!(browse(&Scratch::new(), TEXTBOOK, PROJECTOR, script), wanted);
}

#[test]
fn both_themes_are_legible_and_the_controls_stay_in_the_window() {
    let script = "
        stepUntil('backpatch');
        const look = () => getComputedStyle(document.body).backgroundColor;
        const isLegible = () => find('h1, h2, .place, .hole, .remark, .token').every((text) => contrast(text) >= 4.5);
        const [before, wasLegible] = [look(), isLegible()];
        document.querySelector('#theme').click();
        say(look() !== before, wasLegible, isLegible());
        say(find('nav > *, li.now, .source').every(isInWindow), document.documentElement.scrollWidth <= innerWidth);";
    for window in [PROJECTOR, PHONE] {
        assert_eq!(
            browse(&Scratch::new(), TEXTBOOK, window, script),
            ["true | true | true", "true | true"],
            "{window}"
        );
    }
}

#[test]
fn the_programs_text_stays_text_and_nothing_is_fetched() {
    let scratch = Scratch::new();
    let line = r#"int main(void) { /* </script><img src=x> */ if ("</svg><b>&lt;"[0]) return 1; }"#;
    scratch.write("<i>.c", line);
    let script = "
        say(find('img, b, i, [src], [href]').length, performance.getEntriesByType('resource').length);
        say(texts('h1'), texts('#source code'));
        say(withText('.node', 'svg').textContent);";
    assert_eq!(
        browse(&scratch, "'<i>.c'", PROJECTOR, script),
        ["0 | 0", &format!("<i>.c | {line}"), r#""</svg><b>&lt;""#]
    );
}

#[test]
fn a_definition_is_stepped_through_its_parse_and_then_its_attributes() {
    let scratch = Scratch::new();
    scratch.write("g.sdd", include_str!("../../examples/sdd/declarations.sdd"));
    let script = "
        for (let count = 0; count < 6; count++) press('ArrowRight');
        say(texts('.entry'), texts('li.now'));
        stepUntil('L1.in = L.in');
        say(texts('.production h2'), texts('li.now'), texts('.row .text').length);
        press('End');
        say(texts('.row'));
        say(isReversible());
        say(find('nav > *, li.now').every(isInWindow), document.documentElement.scrollWidth <= innerWidth);";
    let wanted = [
        "8 id | 7 , | 5 L | 2 T | shift pushes id, goes to state 8",
        "L -> L1 , id | L1.in = L.in L.in = real, from L.in = real | 0",
        "symbol table: | p real | q real",
        "true",
        "true | true",
    ];
    for window in [PROJECTOR, PHONE] {
        assert_eq!(browse(&scratch, "--grammar g.sdd -e 'real p, q'", window, script), wanted, "{window}");
    }
}

#[test]
fn a_definitions_text_stays_text() {
    let scratch = Scratch::new();
    scratch.write("g.sdd", "S -> '<img>' { S.v = '</script><b>'; print(S.v, '</svg><i>') }");
    let script = "press('End'); say(find('img, b, i').length, texts('.row'))";
    assert_eq!(browse(&scratch, "--grammar g.sdd -e '<img>'", PROJECTOR, script), ["0 | </script><b></svg><i>"]);
}
