//! Parses the expressions of rules, by precedence climbing.

use dragonpipe_stream::Name;

use super::statements::{Parsed, RuleParser};
use super::tokens::{Token, TokenKind};
use crate::builtin::Builtin;
use crate::limits::MAX_RULE_DEPTH;
use crate::machine::Value;
use crate::problem::Problem;
use crate::rule::{Binary, Expr, Level, Op, Written};

impl RuleParser<'_> {
    /// An expression in which `=` compares.
    pub(super) fn condition(&mut self) -> Parsed<Expr> {
        let outer = (self.in_condition, self.in_text);
        (self.in_condition, self.in_text) = (true, false);
        let parsed = self.expression(Level::Choice);
        (self.in_condition, self.in_text) = outer;
        parsed
    }

    /// An expression whose operators bind at least as tightly as `least`.
    pub(super) fn expression(&mut self, least: Level) -> Parsed<Expr> {
        self.nested(|parser| {
            let mut left = parser.prefixed()?;
            while let Some(op) = parser.operator().filter(|op| op.level() >= least) {
                parser.next += 1;
                left = Expr::Apply(Op::Binary(op), vec![left, parser.expression(op.operand_levels().1)?]);
                parser.require_shallow(&left)?;
            }
            if least == Level::Choice && parser.eat(&["?"]) {
                let then = parser.expression(Level::Choice)?;
                parser.expect("`:`")?;
                left = Expr::Apply(Op::Choose, vec![left, then, parser.expression(Level::Choice)?]);
            }
            Ok(left)
        })
    }

    fn require_shallow(&self, expr: &Expr) -> Parsed<()> {
        if expr.height() > MAX_RULE_DEPTH { Err(Problem::RuleTooDeep.at(self.pos())) } else { Ok(()) }
    }

    fn operator(&self) -> Option<Binary> {
        let token = self.peek().filter(|token| token.kind != TokenKind::Quoted)?;
        let operand_follows = || self.ahead(1).is_some_and(|next| !next.starts_line && next.kind != TokenKind::Sign);
        match token.text.as_str() {
            "=" if !self.in_condition => None,
            // Slides write `a x b` for a product; elsewhere `x` is a name.
            "x" if self.in_text || token.starts_line || !operand_follows() => None,
            text => Binary::spelled(text),
        }
    }

    /// prefixed → `-` operand | `not` operand | `if` condition `then` a `else` b | primary { suffix }
    fn prefixed(&mut self) -> Parsed<Expr> {
        for (signs, op, level) in [
            (&["-"][..], Op::Negate, Level::Sign),
            (&["!"], Op::Not, Level::Sign),
            (&["not", "¬"], Op::Not, Level::Not),
        ] {
            if self.eat(signs) {
                return Ok(Expr::Apply(op, vec![self.expression(level)?]));
            }
        }
        if self.eat(&["if"]) {
            let condition = self.condition()?;
            self.eat(&["then"]);
            let then = self.expression(Level::Choice)?;
            self.expect("`else`")?;
            return Ok(Expr::Apply(Op::Choose, vec![condition, then, self.expression(Level::Choice)?]));
        }
        let mut expr = self.primary()?;
        loop {
            if self.peek().is_some_and(|token| token.is("[") && !token.after_space) {
                self.next += 1;
                expr = Expr::Apply(Op::Index, vec![expr, self.condition()?]);
                self.expect("`]`")?;
            } else if self.at(&["."])
                && self.ahead(1).is_some_and(|next| next.kind == TokenKind::Name && !next.starts_line)
            {
                self.next += 1;
                expr = self.member(expr)?;
            } else {
                return Ok(expr);
            }
            self.require_shallow(&expr)?;
        }
    }

    /// `X.a`, a field `X.a.b`, or a method `table.put(…)`.
    fn member(&mut self, owner: Expr) -> Parsed<Expr> {
        let name = self.name()?;
        if self.peek().is_some_and(|token| token.is("(") && !token.after_space) {
            self.next += 1;
            let mut arguments = self.list("`)`")?;
            let receiver = if Builtin::named(name) == Some(Builtin::Push) { arguments.len() } else { 0 };
            arguments.insert(receiver, owner);
            return Ok(Expr::Apply(Op::Symbolic(Name::new(name)), arguments));
        }
        Ok(match owner {
            Expr::Written(mut written) if written.attribute.is_none() => {
                written.attribute = Some(Name::new(name));
                Expr::Written(written)
            }
            owner => Expr::Apply(Op::Field(Name::new(name)), vec![owner]),
        })
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let token = self
            .peek()
            .filter(|token| !token.is("else") && !token.is("then"))
            .ok_or_else(|| self.expected("a value"))?;
        self.next += 1;
        match (token.kind, token.text.as_str()) {
            (TokenKind::Number, digits) => Ok(Expr::Constant(Value::number(digits).unwrap_or(Value::Nil))),
            (TokenKind::Quoted, text) => Ok(Expr::text(text)),
            (TokenKind::Name, _) => self.named(token),
            (_, "(") => {
                let inner = self.condition()?;
                self.expect("`)`").map(|()| inner)
            }
            (_, "[") => Ok(Expr::Apply(Op::List, self.list("`]`")?)),
            (_, "{") => Ok(Expr::Apply(Op::List, self.list("`}`")?)),
            (_, "∅") => Ok(Expr::Apply(Op::List, Vec::new())),
            (_, "ε") => Ok(Expr::text("")),
            _ => {
                self.next -= 1;
                Err(self.expected("a value"))
            }
        }
    }

    /// A name, a call, or `new Class(…)`.
    fn named(&mut self, token: &Token) -> Parsed<Expr> {
        let mut name = token.text.clone();
        let constructs =
            name == "new" && self.peek().is_some_and(|next| next.kind == TokenKind::Name && !next.starts_line);
        if constructs {
            let class = self.name()?;
            name = Builtin::named(&format!("new{class}")).map_or(class, |builtin| builtin.name()).to_owned();
        }
        let builtin = Builtin::named(&name);
        let opens = |next: &Token| {
            next.is("(") && !next.starts_line && (!next.after_space || !self.in_text || builtin.is_some())
        };
        if !self.peek().is_some_and(opens) {
            return Ok(Expr::Written(Box::new(Written {
                pos: token.pos,
                owner: name,
                attribute: None,
                occurrence: None,
            })));
        }
        self.next += 1;
        if let Some(builtin) = builtin.filter(|builtin| builtin.takes_text()) {
            let pieces = self.pieces(builtin, true)?;
            self.expect("`)`")?;
            return Ok(Expr::Apply(Op::Builtin(builtin), if token.is("printf") { formatted(pieces) } else { pieces }));
        }
        let arguments = self.list("`)`")?;
        let is_label = name == "new" && arguments.is_empty();
        Ok(Expr::Apply(
            if is_label { Op::Builtin(Builtin::NewLabel) } else { Op::Symbolic(Name::new(&name)) },
            arguments,
        ))
    }

    /// Expressions between commas. A bare sign, as in `mknode(+, a, b)`, is its own text.
    fn list(&mut self, closer: &'static str) -> Parsed<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.at(&[closer.trim_matches('`')]) {
            let alone = self.ahead(1).is_some_and(|next| next.is(",") || next.is(")"));
            match self.peek().filter(|token| {
                alone && (token.kind == TokenKind::Sign && !"[({ε∅".contains(&token.text) || token.is("if"))
            }) {
                Some(sign) => {
                    self.next += 1;
                    items.push(Expr::text(&sign.text));
                }
                None => items.push(self.condition()?),
            }
            if !self.eat(&[","]) {
                break;
            }
        }
        self.expect(closer).map(|()| items)
    }

    /// The arguments of `print` or `gen`, with or without commas between them.
    pub(super) fn pieces(&mut self, builtin: Builtin, in_parentheses: bool) -> Parsed<Vec<Expr>> {
        let outer = (self.in_condition, self.in_text);
        (self.in_condition, self.in_text) = (false, true);
        let is_gen = builtin == Builtin::Gen;
        let (mut pieces, mut commas) = (Vec::new(), 0);
        // After a bare `=` or `if` the instruction is being spelled out, so that its `+` is text and not a sum.
        let mut spelled_out = false;
        while let Some(token) = self.peek() {
            let ends = token.starts_line || self.at(&[";", ",", "}", "else", "end", "endif", "fi"]);
            if token.is(")") || !in_parentheses && ends {
                break;
            }
            if self.eat(&[","]) {
                commas += 1;
                continue;
            }
            let before_end = self.ahead(1).is_none_or(|next| next.is(",") || next.is(")") || next.is(";"));
            let opens_value =
                token.is("(") || token.is("ε") || !spelled_out && !before_end && self.at(&["-", "!", "["]);
            if token.kind == TokenKind::Sign && !opens_value || is_gen && self.at(&["if", "not"]) {
                spelled_out |= is_gen;
                self.next += 1;
                pieces.push(Expr::text(&token.text));
            } else if is_gen {
                let counts = Builtin::named(&token.text) == Some(Builtin::NextInstr);
                pieces.push(self.expression(if spelled_out && !counts { Level::Atom } else { Level::Sum })?);
            } else {
                pieces.push(self.expression(Level::Choice)?);
            }
        }
        (self.in_condition, self.in_text) = outer;
        Ok(if is_gen && commas == 3 { quadruple(pieces) } else { pieces })
    }
}

/// Spells `gen('+', a, b, t)` as the tuple `(+, a, b, t)`.
fn quadruple(pieces: Vec<Expr>) -> Vec<Expr> {
    let is_operator = |text: &str| text.starts_with(|it: char| it == 'j' || it.is_ascii_punctuation());
    let begins_tuple = match &pieces[..] {
        [Expr::Constant(Value::Text(first)), _, _, _, ..] => is_operator(first.as_str()),
        [first, _, _, _, ..] => first.bare_name().is_some_and(|name| ["j", "jnz", "jump", "uminus"].contains(&name)),
        _ => false,
    };
    if !begins_tuple {
        return pieces;
    }
    let first_comma = pieces.len() - 3;
    let mut tuple = vec![Expr::text("(")];
    for (index, piece) in pieces.into_iter().enumerate() {
        tuple.extend((index >= first_comma).then(|| Expr::text(",")));
        tuple.push(piece);
    }
    tuple.push(Expr::text(")"));
    tuple
}

/// Puts the arguments of `printf` in the places of its `%d` and `%s`.
fn formatted(pieces: Vec<Expr>) -> Vec<Expr> {
    let [Expr::Constant(Value::Text(format)), _, ..] = pieces[..] else { return pieces };
    let mut arguments = pieces.into_iter().skip(1);
    let mut parts = format.as_str().split('%');
    let mut result = Vec::from_iter(parts.next().map(Expr::text));
    for part in parts {
        match part.strip_prefix(['d', 'i', 's', 'c', 'f', 'g']).and_then(|after| Some((arguments.next()?, after))) {
            Some((argument, after)) => result.extend([argument, Expr::text(after)]),
            None => result.push(Expr::text(&format!("%{part}"))),
        }
    }
    result.into_iter().chain(arguments).collect()
}
