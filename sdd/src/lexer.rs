//! Cuts an input into the terminals of a user's grammar, by longest match.

use std::cmp::Reverse;

use dragonpipe_grammar::Symbol;
use dragonpipe_stream::{Name, Pos};
use regex_automata::meta::Regex;
use regex_automata::{Anchored, MatchKind};

use crate::Definition;
use crate::limits::MAX_INPUT_BYTES;
use crate::machine::Value;
use crate::problem::{Located, Problem};
use crate::read::plain;

/// What a terminal matches, besides its own name.
#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    /// Nothing else; but a name in capitals, such as `IF`, also matches in lower case.
    Literal,
    /// What `%token` gave, and its text.
    Regex(Regex, String),
    Class(Class),
}

/// The predefined kinds of token. Where two match the same text, the earlier wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Digit,
    Letter,
    Integer,
    Number,
    Identifier,
    /// `id` in a grammar that has no numbers.
    Operand,
    String,
    Relation,
    Adding,
    Multiplying,
    Operator,
}

/// Each class, the names that always mean it, and those that mean it when a rule reads one of their attributes.
const CLASSES: &[(Class, &[&str], &[&str])] = &[
    (Class::Digit, &["digit"], &["bit", "dig", "d"]),
    (Class::Letter, &["letter"], &["char"]),
    (Class::Integer, &["intconst", "intconstant", "intlit", "intliteral", "intnum", "inum"], &["int", "integer"]),
    (
        Class::Number,
        &["num", "number", "constant", "realconst", "floatconst", "realnum", "fnum"],
        &["const", "real", "float", "literal", "lit", "n"],
    ),
    (Class::Identifier, &["id", "ident", "identifier", "text"], &["name", "var", "variable", "word", "i"]),
    (Class::String, &["strconst", "stringliteral"], &["string", "str"]),
    (Class::Relation, &["relop", "rel"], &["rop"]),
    (Class::Adding, &["addop"], &[]),
    (Class::Multiplying, &["mulop", "multop"], &[]),
    (Class::Operator, &[], &["op", "binop"]),
];

/// The signs that terminals with these names stand for, when they are written in capitals.
const SIGN_NAMES: &[(&str, &[&str])] = &[
    ("+", &["PLUS"]),
    ("-", &["MINUS"]),
    ("*", &["TIMES", "STAR", "MUL", "MULT"]),
    ("/", &["DIVIDE", "SLASH"]),
    ("(", &["LPAREN", "LPAR"]),
    (")", &["RPAREN", "RPAR"]),
    (",", &["COMMA"]),
    (";", &["SEMI", "SEMICOLON"]),
];

impl Class {
    pub(crate) fn named(name: &str, has_attributes: bool) -> Option<Class> {
        let plain = name.to_lowercase().replace(['_', '<', '>'], "");
        let plain = plain.as_str();
        let found =
            CLASSES.iter().find(|(_, sure, weak)| sure.contains(&plain) || has_attributes && weak.contains(&plain));
        found.map(|&(class, ..)| class)
    }

    /// The same set as a regular expression, for readers and for generated translators.
    pub(crate) fn regex(self) -> &'static str {
        match self {
            Class::Digit => "[0-9]",
            Class::Letter => r"[^\W\d_]",
            Class::Integer => "[0-9]+",
            Class::Number => r"[0-9]+(\.[0-9]+)?",
            Class::Identifier => r"[^\W\d]\w*",
            Class::Operand => r"[^\W\d]\w*|[0-9]+(\.[0-9]+)?",
            Class::String => r#""[^"\n]*""#,
            Class::Relation => "<=|>=|==|!=|<>|[<>=≤≥≠]",
            Class::Adding => "[-+]",
            Class::Multiplying => "[*/]",
            Class::Operator => "[-+*/]",
        }
    }

    /// How many bytes of `text` match.
    #[inline]
    fn length(self, text: &str) -> usize {
        let bytes = text.as_bytes();
        let digits = |from: usize| bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let first_of = |options: &[&str]| options.iter().find(|it| text.starts_with(**it)).map_or(0, |it| it.len());
        match self {
            Class::Digit => usize::from(bytes[0].is_ascii_digit()),
            Class::Letter => text.chars().next().filter(|it| it.is_alphabetic()).map_or(0, char::len_utf8),
            Class::Integer => digits(0),
            Class::Number => match digits(0) {
                whole @ 1.. if bytes.get(whole) == Some(&b'.') && digits(whole + 1) > 0 => {
                    whole + 1 + digits(whole + 1)
                }
                whole => whole,
            },
            Class::Identifier if text.starts_with(|it: char| it.is_alphabetic() || it == '_') => {
                text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len())
            }
            Class::Identifier => 0,
            Class::Operand => Class::Identifier.length(text).max(Class::Number.length(text)),
            Class::String => {
                let close = text.strip_prefix('"').and_then(|inside| inside.find(['"', '\n']));
                close.filter(|&close| bytes[close + 1] == b'"').map_or(0, |close| close + 2)
            }
            Class::Relation => first_of(&["<=", ">=", "==", "!=", "<>", "<", ">", "=", "≤", "≥", "≠"]),
            Class::Adding => first_of(&["+", "-"]),
            Class::Multiplying => first_of(&["*", "/"]),
            Class::Operator => first_of(&["+", "-", "*", "/"]),
        }
    }
}

impl Pattern {
    pub(crate) fn regex(source: &str) -> Result<Pattern, String> {
        // With every match considered, an anchored search ends at the longest.
        let built = Regex::builder().configure(Regex::config().match_kind(MatchKind::All)).build(source);
        let regex = built.map_err(|error| match error.syntax_error() {
            Some(syntax) => syntax.to_string().rsplit("error: ").next().unwrap_or_default().to_owned(),
            None => error.to_string(),
        })?;
        Ok(Pattern::Regex(regex, source.to_owned()))
    }
}

/// What the lexer supplies for an attribute of a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexical {
    /// The number that the token spells, or else its name.
    Value,
    /// Its text.
    Lexeme,
    /// Nothing: the attribute stays symbolic, as `x.h`.
    Unknown(Name),
}

impl Lexical {
    pub(crate) const VALUE_NAMES: &[&str] =
        &["lexval", "val", "value", "lval", "lexvalue", "lex_val", "lookup", "v", "ival"];
    pub(crate) const LEXEME_NAMES: &[&str] =
        &["lexeme", "entry", "place", "name", "addr", "op", "text", "string", "str", "lex", "loc", "code", "t", "nptr"];

    pub(crate) fn named(attribute: Name) -> Lexical {
        let lower = attribute.as_str().to_lowercase();
        match lower.as_str() {
            name if Self::VALUE_NAMES.contains(&name) => Lexical::Value,
            name if Self::LEXEME_NAMES.contains(&name) => Lexical::Lexeme,
            _ => Lexical::Unknown(attribute),
        }
    }

    #[inline]
    pub(crate) fn value(self, lexeme: &str) -> Value {
        match self {
            Lexical::Value => Value::number(lexeme).unwrap_or_else(|| Value::Symbol(Name::new(lexeme))),
            Lexical::Lexeme => Value::Text(Name::new(lexeme)),
            Lexical::Unknown(attribute) => Value::Symbol(Name::new(&format!("{lexeme}.{attribute}"))),
        }
    }
}

/// An input cut into tokens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tokens {
    pub(crate) text: String,
    pub(crate) terminals: Vec<Symbol>,
    pub(crate) spans: Vec<(u32, u32)>,
    /// The places that a stream gave. Without them, places are counted in `text`.
    pub(crate) places: Vec<Pos>,
}

impl Tokens {
    /// The text of a token.
    #[inline]
    pub(crate) fn lexeme(&self, token: usize) -> &str {
        &self.text[self.span(token)]
    }

    /// The bytes of the input that a token covers.
    #[inline]
    pub(crate) fn span(&self, token: usize) -> std::ops::Range<usize> {
        self.spans[token].0 as usize..self.spans[token].1 as usize
    }

    /// The place of a token, or of the input's end.
    pub(crate) fn pos(&self, token: usize) -> Pos {
        if let Some(last) = self.places.last() {
            let width = self.lexeme(self.places.len() - 1).chars().count() as u32;
            return self
                .places
                .get(token)
                .copied()
                .unwrap_or(Pos { column: last.column.saturating_add(width), ..*last });
        }
        let offset = self.spans.get(token).map(|span| span.0).or(self.spans.last().map(|span| span.1));
        advance(Pos::new(1, 1), &self.text[..offset.unwrap_or(0) as usize])
    }

    /// The place of every token.
    pub(crate) fn all_places(&self) -> Vec<Pos> {
        if !self.places.is_empty() {
            return self.places.clone();
        }
        let step = |(pos, done): &mut (Pos, usize), &(start, _): &(u32, u32)| {
            (*pos, *done) = (advance(*pos, &self.text[*done..start as usize]), start as usize);
            Some(*pos)
        };
        self.spans.iter().scan((Pos::new(1, 1), 0), step).collect()
    }

    /// The tokens from `first` on, cut short if they are many.
    pub(crate) fn remaining(&self, first: usize) -> String {
        const SHOWN: usize = 24;
        let lexemes = (first..self.spans.len()).take(SHOWN).map(|token| self.lexeme(token).escape_debug().to_string());
        let end = if self.spans.len() > first + SHOWN { "…" } else { "$" };
        lexemes.filter(|lexeme| !lexeme.is_empty()).chain([end.to_owned()]).collect::<Vec<_>>().join(" ")
    }
}

/// The place reached from `pos` by passing over `text`.
pub(crate) fn advance(pos: Pos, text: &str) -> Pos {
    text.chars().fold(pos, |pos, character| match character {
        '\n' => Pos { line: pos.line + 1, column: 1, ..pos },
        _ => Pos { column: pos.column + 1, ..pos },
    })
}

/// The terminals of one definition, arranged for matching.
struct Lexer<'d> {
    /// By first byte, longest first.
    literals: Vec<Vec<(String, Symbol)>>,
    /// In the order that settles ties: declared patterns, then predefined ones.
    patterns: Vec<(&'d Pattern, Symbol)>,
    /// For a byte that is a whole token whatever follows it, that terminal.
    alone: [Option<Symbol>; 256],
}

impl<'d> Lexer<'d> {
    fn new(definition: &'d Definition) -> Self {
        let mut lexer = Lexer { literals: vec![Vec::new(); 256], patterns: Vec::new(), alone: [None; 256] };
        for (pattern, terminal) in definition.patterns.iter().zip(definition.grammar.terminals()) {
            for spelling in definition.spellings(terminal) {
                lexer.literals[usize::from(spelling.as_bytes()[0])].push((spelling, terminal));
            }
            if !matches!(pattern, Pattern::Literal) {
                lexer.patterns.push((pattern, terminal));
            }
        }
        lexer.literals.iter_mut().for_each(|literals| literals.sort_by_key(|(text, _)| Reverse(text.len())));
        lexer
            .patterns
            .sort_by_key(|(pattern, _)| if let Pattern::Class(class) = pattern { Some(*class) } else { None });
        let single =
            |class| matches!(class, Class::Digit | Class::Integer | Class::Number | Class::Identifier | Class::Operand);
        if lexer.patterns.iter().all(|(pattern, _)| matches!(pattern, Pattern::Class(class) if single(*class))) {
            for byte in (0..128).filter(|byte: &u8| byte.is_ascii_punctuation() && *byte != b'_') {
                if let [(text, terminal)] = &lexer.literals[usize::from(byte)][..] {
                    lexer.alone[usize::from(byte)] = (text.len() == 1).then_some(*terminal);
                }
            }
        }
        lexer
    }

    /// The longest token at the start of `text`.
    #[inline]
    fn longest(&self, text: &str) -> Option<(Symbol, usize)> {
        let first = usize::from(text.as_bytes()[0]);
        if let Some(terminal) = self.alone[first] {
            return Some((terminal, 1));
        }
        let literal = self.literals[first].iter().find(|(spelling, _)| text.starts_with(spelling.as_str()));
        let mut best = literal.map(|(spelling, terminal)| (*terminal, spelling.len()));
        for &(pattern, terminal) in &self.patterns {
            let length = match pattern {
                Pattern::Class(class) => class.length(text),
                Pattern::Regex(regex, _) => {
                    let anchored = regex_automata::Input::new(text).anchored(Anchored::Yes);
                    regex.search_half(&anchored).map_or(0, |end| end.offset())
                }
                Pattern::Literal => 0,
            };
            if length > best.map_or(0, |(_, length)| length) {
                best = Some((terminal, length));
            }
        }
        best
    }

    /// A token of one character that is written in another form, such as `−` for `-`.
    fn lookalike(&self, character: char) -> Option<(Symbol, usize)> {
        let plain = match character {
            '×' => '*',
            '÷' => '/',
            '*' => '×',
            '/' => '÷',
            '.' => '·',
            other => plain(other),
        };
        let (terminal, _) = self.longest(plain.encode_utf8(&mut [0; 4]))?;
        Some((terminal, character.len_utf8()))
    }
}

impl Definition {
    /// The fixed texts that a terminal matches. A class matches its name too, so that `id + id` is an input.
    pub(crate) fn spellings(&self, terminal: Symbol) -> Vec<String> {
        let name = self.grammar.name(terminal);
        let mut spellings = vec![name.to_owned()];
        let is_keyword = name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_uppercase());
        let taken = |text: &str| self.grammar.terminals().any(|other| self.grammar.name(other) == text);
        if is_keyword && matches!(self.patterns[terminal.index()], Pattern::Literal) {
            let sign = SIGN_NAMES.iter().find(|(_, names)| names.contains(&name)).map(|&(sign, _)| sign.to_owned());
            spellings.extend(sign.into_iter().chain([name.to_lowercase()]).filter(|text| !taken(text)));
        }
        spellings
    }

    /// The terminal, such as the `n` of `L -> E n`, that only marks the end of the input and so may be left out.
    pub(crate) fn closing_terminal(&self) -> Option<Symbol> {
        let grammar = &self.grammar;
        let &[only] = grammar.alternatives(grammar.start()) else { return None };
        let &[_, .., last] = &grammar.production(only).body[..] else { return None };
        let uses = grammar.productions().iter().flat_map(|production| &production.body);
        let marks_end = ["n", "$", "\n", "newline", "eof", "eol"].contains(&grammar.name(last).to_lowercase().as_str());
        let once = uses.filter(|&&symbol| symbol == last || symbol == grammar.start()).count() == 1;
        (marks_end && once && grammar.is_terminal(last)).then_some(last)
    }

    /// The tokens of `text`, as far as it can be cut, and what stopped that if anything did.
    pub(crate) fn cut(&self, text: String) -> (Tokens, Result<(), Located>) {
        let mut tokens = Tokens { text, ..Tokens::default() };
        let result = self.cut_into(&mut tokens);
        (tokens, result)
    }

    fn cut_into(&self, Tokens { text, terminals, spans, .. }: &mut Tokens) -> Result<(), Located> {
        if text.len() > MAX_INPUT_BYTES {
            return Err(Problem::InputLimit.at(Pos::NONE));
        }
        let lexer = Lexer::new(self);
        let mut at = 0;
        while let Some(character) = text[at..].chars().next() {
            let is_blank = || plain(character).is_whitespace();
            match lexer.longest(&text[at..]).or_else(|| if is_blank() { None } else { lexer.lookalike(character) }) {
                Some((terminal, length)) => {
                    terminals.push(terminal);
                    spans.push((at as u32, (at + length) as u32));
                    at += length;
                }
                None if is_blank() || text[at..].trim_end() == "$" => at += character.len_utf8(),
                None => return Err(Problem::UnknownCharacter(character).at(advance(Pos::new(1, 1), &text[..at]))),
            }
        }
        if let Some(closing) = self.closing_terminal().filter(|closing| !terminals.contains(closing)) {
            let end = spans.last().map_or(0, |span| span.1);
            terminals.push(closing);
            spans.push((end, end));
        }
        Ok(())
    }
}
