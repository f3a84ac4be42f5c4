//! The labels of tokens and of the nodes of both trees.

use super::out::Out;
use super::pen::Pen;
use super::short::spell;
use crate::Name;
use crate::operator::BinaryOp;
use crate::symbols::Bits;
use crate::token::TokenKind;
use crate::types::Qualifiers;
use crate::{syntax, typed};

impl TokenKind {
    /// The name of the token's class, as a text stream shows it.
    pub fn class(self) -> &'static str {
        match self {
            TokenKind::Name => "name",
            TokenKind::Number => "number",
            TokenKind::Character => "character",
            TokenKind::String => "string",
            TokenKind::Keyword(_) => "keyword",
            TokenKind::Punct(_) => "punct",
            TokenKind::LineEnd => "newline",
        }
    }
}

/// States the labels that are one fixed word, for writing and for reading.
macro_rules! plain_labels {
    ($write:ident, $read:ident, $module:ident: $($variant:ident = $label:literal,)*) => {
        #[inline]
        fn $write(kind: &$module::Kind) -> &'static str {
            match kind { $($module::Kind::$variant => $label,)* _ => "" }
        }

        #[inline]
        pub(super) fn $read(label: &str) -> Option<$module::Kind> {
            match label { $($label => Some($module::Kind::$variant),)* _ => None }
        }
    };
}

plain_labels! { syntax_word, plain_syntax_kind, syntax:
    And = "&&", Or = "||", Not = "!", Comma = "comma", Conditional = "?:", Assign = "=", Call = "call",
    Index = "index", AddressOf = "address", Deref = "deref", Cast = "cast", SizeOf = "sizeof", AlignOf = "alignof",
    Generic = "generic", Association = "association", CompoundLiteral = "compound-literal", VaArg = "va_arg",
    Bare = "bare", Expression = "statement", Empty = "empty", Block = "block", If = "if", While = "while",
    DoWhile = "do-while", Repeat = "repeat", For = "for", Switch = "switch", Labelled = "labelled", Case = "case",
    Default = "default", Break = "break", Continue = "continue", Return = "return", StaticAssert = "static-assert",
    Members = "members", AlignAs = "alignas", Bits = "bits", Initializer = "initializer", List = "list",
    Designated = "designated", AtIndex = "at-index",
}

plain_labels! { typed_word, plain_typed_kind, typed:
    And = "&&", Or = "||", Not = "!", Comma = "comma", Conditional = "?:", Assign = "=", Call = "call",
    Index = "index", AddressOf = "address", Deref = "deref", Cast = "cast", VaArg = "va_arg",
    Initialize = "initialize", Bare = "bare", Expression = "statement", Allocate = "allocate", Empty = "empty",
    Block = "block", If = "if", While = "while", DoWhile = "do-while", Repeat = "repeat", For = "for",
    Switch = "switch", Labelled = "labelled", Case = "case", Default = "default", Break = "break",
    Continue = "continue", Return = "return",
}

impl Out {
    pub(super) fn syntax_label(&mut self, kind: &syntax::Kind) -> &mut Out {
        use syntax::Kind;
        match *kind {
            Kind::Name(name) => self.ascii("name ").name(name),
            Kind::Constant(spelling) => self.ascii("constant ").constant(spelling),
            Kind::Unary(op) => self.ascii(op.spelling()),
            Kind::Binary(op) => spell!(self, BinaryOp, op),
            Kind::Compare(relation) => self.ascii(relation.spelling()),
            Kind::Update(op) => self.ascii(op.spelling()).ascii("="),
            Kind::Step(step) => self.ascii(step.spelling()),
            Kind::Member(name) => self.ascii("member ").name(name),
            Kind::Arrow(name) => self.ascii("arrow ").name(name),
            Kind::ForRange(direction) => self.ascii("for-").ascii(direction.spelling()),
            Kind::Label(name) => self.ascii("label ").name(name),
            Kind::Goto(name) => self.ascii("goto ").name(name),
            Kind::Declaration(specifiers) => self.ascii("declaration").specifiers(specifiers),
            Kind::Function(specifiers) => self.ascii("function").specifiers(specifiers),
            Kind::Declarator(name) => self.ascii("declarator").optional_name(name),
            Kind::Type(qualifiers) => self.ascii("type").qualifiers(qualifiers),
            Kind::Basic(basic) => self.ascii("basic ").ascii(basic.spelling()),
            Kind::Named(name) => self.ascii("named ").name(name),
            Kind::Record { union, tag } => self.ascii(if union { "union" } else { "record" }).optional_name(tag),
            Kind::Enum(tag) => self.ascii("enum").optional_name(tag),
            Kind::Enumerator(name) => self.ascii("enumerator ").name(name),
            Kind::Pointer(qualifiers) => self.ascii("pointer").qualifiers(qualifiers),
            Kind::Array(qualifiers) => self.ascii("array").qualifiers(qualifiers),
            Kind::Parameters { variadic } => self.ascii("parameters").flag(variadic, " variadic"),
            Kind::AtMember(name) => self.ascii("at-member ").name(name),
            _ => self.ascii(syntax_word(kind)),
        }
    }

    pub(super) fn typed_label(&mut self, kind: &typed::Kind) -> &mut Out {
        use typed::Kind;
        match *kind {
            Kind::Name { name, .. } => self.ascii("name ").name(name),
            Kind::Constant(spelling) => self.ascii("constant ").constant(spelling),
            Kind::Unary(op) => self.ascii(op.spelling()),
            Kind::Binary(op) => spell!(self, BinaryOp, op),
            Kind::Compare(relation) => self.ascii(relation.spelling()),
            Kind::Update(op) => self.ascii(op.spelling()).ascii("="),
            Kind::Step(step) => self.ascii(step.spelling()),
            Kind::Field { name, offset, bits } => {
                self.ascii("field ").name(name).ascii(" offset ").number(offset).bits(bits)
            }
            Kind::Width(ty) => self.ascii("width ").ty(ty),
            Kind::Element { offset, bits } => self.ascii("element offset ").number(offset).bits(bits),
            Kind::Unknown(name) => self.ascii("unknown ").name(name),
            Kind::ForRange(direction) => self.ascii("for-").ascii(direction.spelling()),
            Kind::Label(name) => self.ascii("label ").name(name),
            Kind::Goto(name) => self.ascii("goto ").name(name),
            _ => self.ascii(typed_word(kind)),
        }
    }

    /// Appends `bits 3+2` for the two bits from bit 3 on.
    pub(super) fn bits(&mut self, bits: Option<Bits>) -> &mut Out {
        match bits {
            Some(Bits { start, count }) => self.ascii(" bits ").number(start).ascii("+").number(count),
            None => self,
        }
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, present: bool, word: &str) -> &mut Out {
        if present { self.ascii(word) } else { self }
    }

    fn optional_name(&mut self, name: Name) -> &mut Out {
        if name.is_none() { self } else { self.ascii(" ").name(name) }
    }

    fn qualifiers(&mut self, Qualifiers { constant, volatile, restrict }: Qualifiers) -> &mut Out {
        self.flag(constant, " const").flag(volatile, " volatile").flag(restrict, " restrict")
    }

    fn specifiers(&mut self, specifiers: syntax::Specifiers) -> &mut Out {
        if let Some(class) = specifiers.storage {
            self.ascii(" ").ascii(class.spelling());
        }
        self.flag(specifiers.inline, " inline").flag(specifiers.noreturn, " noreturn")
    }
}
