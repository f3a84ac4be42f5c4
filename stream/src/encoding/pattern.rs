//! Records without their numbers. A program has few different ones, so a bincode stream spells each out only once.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::assemble::Assembler;
use super::damage::Checked;
use super::record::Record;
use crate::action::Action;
use crate::code::{Instruction, Op, Operand, Target};
use crate::token::{Token, TokenKind};
use crate::types::Type;
use crate::{Name, Pos, syntax, typed};

/// When this many patterns have come, both sides forget them all, so that memory stays bounded.
pub(super) const MAX_PATTERNS: usize = 1 << 14;

/// One of the records that make up the bulk of a stream.
#[derive(Clone, Copy)]
pub(super) enum Pattern {
    Token(Token),
    Node { node: syntax::Node, children: u32 },
    TypedNode { node: typed::Node, children: u32 },
    Instruction { number: u32, instruction: Instruction },
    Action(Action),
}

impl Pattern {
    pub(super) fn record(self) -> Record<'static> {
        match self {
            Pattern::Token(token) => Record::Token(token),
            Pattern::Node { node: syntax::Node { kind, pos }, children } => Record::Node { kind, children, pos },
            Pattern::TypedNode { node: typed::Node { kind, ty, used_as, pos }, children } => {
                Record::TypedNode { kind, children, ty, used_as, pos }
            }
            Pattern::Instruction { number, instruction: Instruction { op, ty, pos } } => {
                Record::Instruction { number, op, ty, pos }
            }
            Pattern::Action(action) => Record::Action(action),
        }
    }

    pub(super) fn of(record: &Record<'_>) -> Option<Pattern> {
        Some(match *record {
            Record::Token(token) => Pattern::Token(token),
            Record::Node { kind, children, pos } => Pattern::Node { node: syntax::Node { kind, pos }, children },
            Record::TypedNode { kind, children, ty, used_as, pos } => {
                Pattern::TypedNode { node: typed::Node { kind, ty, used_as, pos }, children }
            }
            Record::Instruction { number, op, ty, pos } => {
                Pattern::Instruction { number, instruction: Instruction { op, ty, pos } }
            }
            Record::Action(action) => Pattern::Action(action),
            _ => return None,
        })
    }

    /// Gives the record to `assembler`, which has accepted one of this pattern before.
    #[inline(always)]
    pub(super) fn repeat(self, assembler: &mut Assembler, line: u32) -> Checked {
        match self {
            Pattern::Token(token) => assembler.token(token, line),
            Pattern::Node { node, children } => assembler.node(node, children, line),
            Pattern::TypedNode { node, children } => assembler.typed_node(node, children, line),
            Pattern::Instruction { number, instruction } => assembler.instruction(number, instruction, line),
            Pattern::Action(action) => assembler.action(action, line),
        }
    }

    /// Visits the numbers that are no part of the pattern, in the order in which the record has them.
    #[inline(always)]
    pub(super) fn numbers(&mut self, visit: &mut impl FnMut(&mut u32)) {
        match self {
            Pattern::Token(Token { pos, .. }) | Pattern::Node { node: syntax::Node { pos, .. }, .. } => {
                of_pos(pos, visit);
            }
            Pattern::TypedNode { node, .. } => {
                if let typed::Kind::Name { declared, .. } = &mut node.kind {
                    of_pos(declared, visit);
                }
                of_pos(&mut node.pos, visit);
            }
            Pattern::Instruction { number, instruction } => {
                visit(number);
                of_op(&mut instruction.op, visit);
                of_pos(&mut instruction.pos, visit);
            }
            Pattern::Action(action) => of_action(action, visit),
        }
    }
}

/// The patterns that a writer has spelled out, numbered from 1. A table for each kind keeps the comparisons short.
#[derive(Default)]
pub(super) struct Numbering {
    count: u32,
    tokens: FxHashMap<(TokenKind, Name, Name), u32>,
    nodes: FxHashMap<(syntax::Kind, u32, Name), u32>,
    typed_nodes: FxHashMap<(typed::Kind, Type, Type, u32, Name), u32>,
    instructions: FxHashMap<(Op, Type, Name), u32>,
    actions: FxHashMap<Action, u32>,
}

impl Numbering {
    /// The number of `pattern`, whose own numbers must be 0. A new one has none yet, and gets the next.
    #[inline(always)]
    pub(super) fn number(&mut self, pattern: Pattern) -> Option<u32> {
        let next = self.count + 1;
        let number = match pattern {
            Pattern::Token(Token { kind, text, pos }) => number_in(&mut self.tokens, (kind, text, pos.file), next),
            Pattern::Node { node, children } => number_in(&mut self.nodes, (node.kind, children, node.pos.file), next),
            Pattern::TypedNode { node: typed::Node { kind, ty, used_as, pos }, children } => {
                number_in(&mut self.typed_nodes, (kind, ty, used_as, children, pos.file), next)
            }
            Pattern::Instruction { instruction: Instruction { op, ty, pos }, .. } => {
                number_in(&mut self.instructions, (op, ty, pos.file), next)
            }
            Pattern::Action(action) => number_in(&mut self.actions, action, next),
        };
        if number < next {
            return Some(number);
        }
        self.count = next;
        if next as usize == MAX_PATTERNS {
            *self = Numbering::default();
        }
        None
    }
}

#[inline(always)]
fn number_in<Key: Hash + Eq>(table: &mut FxHashMap<Key, u32>, key: Key, next: u32) -> u32 {
    // `entry` would do in one line, but is slower where the key is there, as it nearly always is.
    table.get(&key).copied().unwrap_or_else(|| *table.entry(key).or_insert(next))
}

#[inline(always)]
fn of_pos(pos: &mut Pos, visit: &mut impl FnMut(&mut u32)) {
    visit(&mut pos.line);
    visit(&mut pos.column);
}

#[inline(always)]
fn of_op(op: &mut Op, visit: &mut impl FnMut(&mut u32)) {
    let mut operand = |operand: &mut Operand| {
        if let Operand::Temp(number) = operand {
            visit(number);
        }
    };
    match op {
        Op::Binary { result: first, left: second, right: third, .. }
        | Op::Compare { result: first, left: second, right: third, .. }
        | Op::Load { result: first, base: second, index: third, .. }
        | Op::Store { base: first, index: second, value: third, .. } => {
            operand(first);
            operand(second);
            operand(third);
        }
        Op::Unary { result: first, value: second, .. }
        | Op::Convert { result: first, value: second }
        | Op::Copy { result: first, value: second }
        | Op::Address { result: first, of: second }
        | Op::LoadThrough { result: first, pointer: second }
        | Op::StoreThrough { pointer: first, value: second }
        | Op::IfCompare { left: first, right: second, .. }
        | Op::Call { result: Some(first), function: second, .. }
        | Op::Allocate { variable: first, width: second }
        | Op::VaArg { result: first, list: second } => {
            operand(first);
            operand(second);
        }
        Op::If { value: only, .. }
        | Op::Param { value: only }
        | Op::Call { result: None, function: only, .. }
        | Op::Return { value: Some(only) }
        | Op::Clear { variable: only } => operand(only),
        Op::Goto { .. } | Op::Return { value: None } | Op::Unknown { .. } => {}
    }
    if let Some(Target::Number(number)) = op.target_mut() {
        visit(number);
    }
}

#[inline(always)]
fn of_action(action: &mut Action, visit: &mut impl FnMut(&mut u32)) {
    match action {
        Action::Reduce { pos, .. } => of_pos(pos, visit),
        Action::MakeList { list, instruction: number } | Action::Backpatch { list, target: number } => {
            visit(&mut list.number);
            visit(number);
        }
        Action::Merge { list, first, second } => {
            visit(&mut list.number);
            visit(&mut first.number);
            visit(&mut second.number);
        }
        Action::Copy { list, from } => {
            visit(&mut list.number);
            visit(&mut from.number);
        }
        Action::Open { list } => visit(&mut list.number),
    }
}
