//! Turns pasted text into plain text: drops comments, LaTeX and Markdown, and spells each character in one way.
//! Every byte of the result remembers its place in the original.

use dragonpipe_stream::{Name, Pos};

use crate::lexer::advance;
use crate::problem::{Located, Problem};

/// What LaTeX commands stand for. A tab is a gap between columns.
const COMMANDS: &[(&[&str], &str)] = &[
    (&["rightarrow", "to", "longrightarrow", "Rightarrow", "ra", "Coloneqq"], "→"),
    (&["leftarrow", "gets", "coloneqq"], ":="),
    (&["epsilon", "varepsilon", "lambda", "eps"], "ε"),
    (&["mid", "vert"], "|"),
    (&["parallel", "Vert"], "||"),
    (&["times"], "×"),
    (&["ast"], "*"),
    (&["cdot", "bullet"], "·"),
    (&["div"], "÷"),
    (&["le", "leq"], "≤"),
    (&["ge", "geq"], "≥"),
    (&["ne", "neq"], "≠"),
    (&["land", "wedge"], "∧"),
    (&["lor", "vee"], "∨"),
    (&["neg", "lnot"], "¬"),
    (&["uparrow"], "↑"),
    (&["prime"], "'"),
    (&["langle"], "<"),
    (&["rangle"], ">"),
    (&["lbrace"], "{"),
    (&["rbrace"], "}"),
    (&["max"], "max"),
    (&["min"], "min"),
    (&["bmod"], "mod"),
    (&["quad", "qquad"], "\t"),
    (&["left", "right", "hline", "bf", "it", "rm", "tt"], ""),
];
const FONTS: &[&str] = &[
    "text",
    "textbf",
    "textit",
    "texttt",
    "textrm",
    "mathbf",
    "mathit",
    "mathrm",
    "mathtt",
    "mathsf",
    "operatorname",
    "emph",
];
/// HTML tags and entities. A tag counts only in a text that closes one, since `<b>` may be a nonterminal.
const MARKUP: &[(&[&str], &str)] = &[
    (&["<sub>"], "_"),
    (&["<br>", "<br/>", "<br />"], ";"),
    (&["</sub>", "<i>", "</i>", "<b>", "</b>", "<code>", "</code>"], ""),
    (&["&lt;"], "<"),
    (&["&gt;"], ">"),
    (&["&amp;"], "&"),
];

/// The plain form of a character that word processors have variants of.
pub(crate) fn plain(character: char) -> char {
    let code = u32::from(character);
    match character {
        '‘' | '’' | '′' | '´' | 'ʹ' | 'ʼ' | '`' => '\'',
        '“' | '”' | '„' => '"',
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '∗' | '⋆' => '*',
        '∣' | '│' => '|',
        '•' | '⋅' | '∙' => '·',
        '⟨' | '〈' => '<',
        '⟩' | '〉' => '>',
        '⟶' | '⇒' | '➔' | '➝' | '⇾' | '🡪' | '🡢' | '\u{f0ae}' | '\u{f0e0}' => '→',
        'ϵ' | 'ɛ' | 'Ɛ' | 'є' | 'Є' | '∈' | '∊' | '€' | 'ℇ' | 'ℰ' | '𝜀' | '𝜖' | '𝛆' | '𝜺' | 'λ' | 'Λ' | '\u{f065}' => {
            'ε'
        }
        'ℎ' => 'h',
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => ' ',
        '！'..='～' => char::from((code - 0xfee0) as u8),
        '𝐀'..='𝚣' => {
            char::from(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"[(code - 0x1d400) as usize % 52])
        }
        '\t' | '\n' => character,
        _ if character.is_whitespace() => ' ',
        _ => character,
    }
}

/// A definition's plain text.
pub(super) struct Clean<'t> {
    pub(super) text: String,
    /// The original offset of each byte.
    origins: Vec<usize>,
    original: &'t str,
    line_starts: Vec<usize>,
    file: Name,
}

/// The conventions of the whole text, and the state of the line being cleaned.
struct Style {
    latex: bool,
    dollars: bool,
    aligned: bool,
    html: bool,
    table_row: bool,
    quote: Option<char>,
    /// For each open brace, whether it only groups.
    groups: Vec<bool>,
}

impl<'t> Clean<'t> {
    pub(super) fn new(file: Name, original: &'t str) -> Result<Self, Located> {
        let line_starts = std::iter::once(0).chain(original.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut clean = Clean { text: String::new(), origins: Vec::new(), original, line_starts, file };
        let has_arrow = |line: &str| COMMANDS[0].0.iter().any(|name| command_at(line, name));
        let latex = original.lines().any(|line| has_arrow(line) && !line.contains("->"));
        let dollars = latex
            && original
                .lines()
                .any(|line| has_arrow(line) && line.split('\\').next().is_some_and(|it| it.contains('$')));
        let mut style = Style {
            latex,
            dollars: dollars || latex && original.contains("$$\\begin"),
            aligned: latex && original.contains("\\\\"),
            html: ["</i>", "</b>", "</sub>", "</code>", "<br"].iter().any(|tag| original.contains(tag)),
            table_row: false,
            quote: None,
            groups: Vec::new(),
        };
        let is_table = original.lines().any(|line| line.starts_with('|') && line.contains("---"));
        let mut at = 0;
        while at < original.len() {
            if at == 0 || original.as_bytes()[at - 1] == b'\n' {
                let line = original[at..].lines().next().unwrap_or_default();
                style.quote = None;
                style.table_row =
                    line.starts_with('|') && (is_table || line.trim_end().ends_with(" |") && has_arrow(line));
                if line.trim_start().starts_with("%token") && line.contains('/') {
                    line.char_indices().for_each(|(offset, it)| clean.push(it.encode_utf8(&mut [0; 4]), at + offset));
                    at += line.len();
                    continue;
                }
            }
            at += clean.step(at, &mut style)?;
        }
        clean.push("\n", original.len());
        Ok(clean)
    }

    /// The place in the original of a byte of the plain text.
    pub(super) fn pos(&self, at: usize) -> Pos {
        self.original_pos(self.origins.get(at).copied().unwrap_or(self.original.len()))
    }

    fn original_pos(&self, origin: usize) -> Pos {
        let origin = origin.min(self.original.trim_end().len());
        let line = self.line_starts.partition_point(|&start| start <= origin);
        advance(
            Pos { file: self.file, line: line as u32, column: 1 },
            &self.original[self.line_starts[line - 1]..origin],
        )
    }

    fn push(&mut self, text: &str, origin: usize) {
        self.text.push_str(text);
        self.origins.resize(self.text.len(), origin);
    }

    fn after_word(&self) -> bool {
        self.text.ends_with(|it: char| it.is_alphanumeric() || it == '\'')
    }

    /// Cleans the next piece of the original, and returns its length.
    fn step(&mut self, at: usize, style: &mut Style) -> Result<usize, Located> {
        let rest = &self.original[at..];
        if style.quote.is_none() && rest.starts_with("//") {
            return Ok(rest.find('\n').unwrap_or(rest.len()));
        }
        if style.quote.is_none() && rest.starts_with("/*") {
            let end = rest[2..].find("*/").ok_or_else(|| Problem::Unclosed("/*").at(self.original_pos(at)))?;
            self.push(if rest[..end + 2].contains('\n') { "\n" } else { " " }, at);
            return Ok(end + 4);
        }
        let mut tags = MARKUP.iter().flat_map(|(tags, meaning)| tags.iter().map(move |tag| (tag, meaning)));
        if style.html
            && let Some((tag, meaning)) = tags.find(|(tag, _)| rest.starts_with(**tag))
        {
            self.push(meaning, at);
            return Ok(tag.len());
        }
        if style.table_row
            && let Some(length) = self.table_mark(at)
        {
            return Ok(length);
        }
        if style.latex
            && let Some(length) = self.latex(at, style)
        {
            return Ok(length);
        }
        Ok(self.character(at, style))
    }

    fn table_mark(&mut self, at: usize) -> Option<usize> {
        let marks = [("\\|", "|"), ("||", "||"), ("|", "\t"), ("`", "")];
        let (mark, meaning) = marks.into_iter().find(|(mark, _)| self.original[at..].starts_with(mark))?;
        self.push(meaning, at);
        Some(mark.len())
    }

    fn latex(&mut self, at: usize, style: &mut Style) -> Option<usize> {
        let rest = &self.original[at..];
        let (meaning, length) = match rest.as_bytes() {
            [b'\\', b'\\', ..] => ("\n", 2),
            [b'\\', b'|', ..] => ("||", 2),
            [b'\\', b' ' | b',' | b';' | b':' | b'!' | b'[' | b']' | b'(' | b')', ..] | [b'~', ..] => {
                (" ", 1 + usize::from(rest.starts_with('\\')))
            }
            [b'\\', b'{' | b'}' | b'$' | b'&' | b'#' | b'_' | b'%' | b'*', ..] => (&rest[1..2], 2),
            [b'\\', ..] => return self.command(at, style),
            [b'$', ..] if style.dollars => (" ", 1),
            [b'&', ..] if style.aligned => ("\t", 1),
            [b' ', ..] if !rest.starts_with("  ") && style.quote.is_none() => (" ", 1),
            [b'^', b'{', b'(', digit, b')', b'}', ..] if digit.is_ascii_digit() => (&rest[2..5], 6),
            [mark @ (b'_' | b'^'), b'{', ..] => {
                style.groups.push(*mark == b'_');
                (if *mark == b'_' { "_" } else { "^(" }, 2)
            }
            [b'{', ..] => ("{", 1),
            [b'}', after @ ..] => match style.groups.pop() {
                Some(true) if after.first().is_some_and(u8::is_ascii_alphanumeric) => (" ", 1),
                Some(true) => ("", 1),
                Some(false) => (")", 1),
                None => ("}", 1),
            },
            _ => return None,
        };
        // Two blanks would be taken for a gap between columns.
        if meaning != " " || !self.text.ends_with(' ') {
            self.push(meaning, at);
        }
        Some(length)
    }

    fn command(&mut self, at: usize, style: &mut Style) -> Option<usize> {
        let rest = &self.original[at + 1..];
        let (name, after) = rest.split_at(rest.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(rest.len()));
        if FONTS.contains(&name) && after.starts_with('{') {
            style.groups.push(true);
            if self.text.ends_with(char::is_alphanumeric) && !after.starts_with("{ ") {
                self.push(" ", at);
            }
            return Some(name.len() + 2);
        }
        if name == "begin" || name == "end" {
            let arguments = after.split_inclusive('}').take_while(|argument| argument.starts_with('{'));
            return Some(1 + name.len() + arguments.map(str::len).sum::<usize>());
        }
        let (_, meaning) = COMMANDS.iter().find(|(names, _)| names.contains(&name))?;
        self.push(meaning, at);
        Some(name.len() + 1)
    }

    fn character(&mut self, at: usize, style: &mut Style) -> usize {
        let mut rest = self.original[at..].chars();
        let written = rest.next().unwrap_or(' ');
        let character = plain(written);
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == character);
        let lowered = "₀₁₂₃₄₅₆₇₈₉".chars().position(|digit| digit == character);
        let meaning = match (character, lowered.or(raised)) {
            ('\'' | '"', _) => {
                if style.quote == Some(character) {
                    style.quote = None;
                } else if style.quote.is_none() && (character == '"' || !self.after_word()) {
                    style.quote = Some(character);
                }
                character.into()
            }
            _ if style.quote.is_some() => written.into(),
            (_, Some(digit)) if self.text.ends_with(|it: char| it.is_alphabetic() || "'>".contains(it)) => {
                format!("_{digit}")
            }
            (_, Some(digit)) if lowered.is_some() || self.text.ends_with('(') => digit.to_string(),
            (_, Some(digit)) => format!("^{digit}"),
            ('⁽', _) => "(".into(),
            ('⁾', _) => ")".into(),
            ('″', _) => "''".into(),
            ('‖' | '∥', _) => "||".into(),
            ('≔', _) => ":=".into(),
            ('·', _) if self.after_word() && rest.next().is_some_and(char::is_alphabetic) && !self.in_attribute() => {
                ".".into()
            }
            _ if ('\u{200b}'..='\u{200d}').contains(&written) => String::new(),
            _ => character.into(),
        };
        self.push(&meaning, at);
        written.len_utf8()
    }

    /// Whether the text ends in `.name` or a number, after which a raised dot multiplies.
    fn in_attribute(&self) -> bool {
        let before = self.text.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
        before.ends_with('.') || self.text[before.len()..].starts_with(|it: char| it.is_ascii_digit())
    }
}

/// Whether the line has the LaTeX command `\name`.
fn command_at(line: &str, name: &str) -> bool {
    let after = line.split('\\').skip(1).filter_map(|piece| piece.strip_prefix(name));
    after.into_iter().any(|after| !after.starts_with(|it: char| it.is_ascii_lowercase()))
}
