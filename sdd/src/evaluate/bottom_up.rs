//! Evaluation on an LR parser's stack. No tree is built: a stack of values grows and shrinks beside the states.

use dragonpipe_grammar::{Action, Automaton, Conflict, Grammar, LrKind, LrParser, LrTable, Sets, Symbol};
use dragonpipe_stream::Pos;

use super::markers::{Reduction, plan};
use super::{Job, show_cells};
use crate::analyse::conflicts::describe;
use crate::machine::{Frame, Machine, Value, on_integers};
use crate::problem::{Located, Problem};

const METHOD: &str = "the bottom-up method";

struct Translator<'j, 'a> {
    job: &'j mut Job<'a>,
    /// The definition's grammar with markers.
    grammar: &'j Grammar,
    reductions: &'j [Reduction],
    machine: Machine<'a>,
    values: Vec<Value>,
    /// For a trace: each symbol on the stack, and where its values end.
    symbols: Vec<(Symbol, usize)>,
}

pub(super) fn run(job: &mut Job) -> Result<String, Located> {
    let definition = job.definition;
    definition.require_l_attributed(METHOD)?;
    let (grammar, reductions) = plan(definition);
    let (automaton, table) = table(&grammar).ok_or_else(|| Problem::StateLimit.at(Pos::NONE))?;
    let refusal = |conflict: &Conflict| {
        refusal(definition, &grammar, &reductions, conflict, describe(&grammar, &automaton, conflict))
    };
    let mut unsettled = table.conflicts().iter().filter(|conflict| !conflict.by_precedence);
    // A marker that loses a conflict would lose its action, so only the grammar's own conflicts may go by default.
    let has_marker = |conflict: &&Conflict| conflict.reductions().any(|index| index >= definition.semantics.len());
    if let Some(conflict) = unsettled.clone().find(has_marker) {
        return Err(refusal(conflict));
    }
    let by_default = unsettled.next();
    if by_default.is_some() {
        job.parse()?;
    }
    let (machine, values) = (Machine::new(definition, job.numbering)?, definition.root_inheritance().collect());
    let mut translator =
        Translator { job, grammar: &grammar, reductions: &reductions, machine, values, symbols: Vec::new() };
    match translator.parse(&table) {
        Ok(true) => translator.machine.finish(&translator.values),
        // A fault in the syntax comes first, as it does for the methods that begin with a tree.
        Err(error) => Err(job.parse().err().unwrap_or(error)),
        Ok(false) => Err(job
            .parse()
            .err()
            .or(by_default.or(table.conflicts().first()).map(refusal))
            .unwrap_or(Problem::StateLimit.at(Pos::NONE))),
    }
}

/// The LALR(1) table, or the canonical one where only the merging of states makes conflicts.
fn table(grammar: &Grammar) -> Option<(Automaton, LrTable)> {
    let sets = Sets::new(grammar);
    let build = |kind| Automaton::new(grammar, &sets, kind).ok().map(|it| (LrTable::new(grammar, &it), it));
    let (table, automaton) = build(LrKind::Lalr)?;
    let may_help = !table.conflicts().is_empty() && !table.conflicts().iter().any(Conflict::is_shift_reduce);
    let canonical = may_help.then(|| build(LrKind::Canonical)).flatten().filter(|(it, _)| it.conflicts().is_empty());
    let (table, automaton) = canonical.unwrap_or((table, automaton));
    Some((automaton, table))
}

fn refusal(
    definition: &crate::Definition,
    grammar: &Grammar,
    reductions: &[Reduction],
    conflict: &Conflict,
    text: String,
) -> Located {
    let markers = conflict.reductions().filter(|&index| index >= definition.semantics.len());
    let places = markers.map(|index| {
        let Reduction { production, position, .. } = reductions[index];
        let semantics = &definition.semantics[production];
        format!(
            "; {} is the marker before {} in {}",
            grammar.name(grammar.production(index).head),
            semantics.labels[position + 1],
            semantics.show()
        )
    });
    let why = format!("there is a {text}{}", places.collect::<String>());
    let pos =
        conflict.reductions().last().map_or(Pos::NONE, |index| definition.semantics[reductions[index].production].pos);
    Problem::NotApplicable { what: METHOD, why, advice: "`--method graph` builds the tree first" }.at(pos)
}

impl Translator<'_, '_> {
    /// Tells whether the table accepts the input.
    fn parse(&mut self, table: &LrTable) -> Result<bool, Located> {
        let Job { definition, tokens, .. } = *self.job;
        let (traces, reductions) = (self.job.trace.is_some(), self.reductions);
        let (terminals, end) = (&tokens.terminals[..], self.grammar.end());
        let mut parser = LrParser::new(table);
        let (mut token, mut lookahead) = (0, terminals.first().copied().unwrap_or(end));
        loop {
            let action = parser.step(lookahead);
            match action {
                Action::Shift(_) => {
                    for attribute in definition.attributes(lookahead) {
                        self.values.extend(attribute.of_token(tokens, token));
                    }
                    token += 1;
                    lookahead = terminals.get(token).copied().unwrap_or(end);
                }
                Action::Reduce(index) => {
                    let reduction = &reductions[index as usize];
                    if !reduction.is_idle && self.operate(reduction).is_none() {
                        self.reduce(reduction)?;
                    }
                }
                Action::Accept | Action::Error => return Ok(action == Action::Accept),
            }
            if traces {
                self.trace(action, token);
            }
        }
    }

    /// Does the whole of a reduction that only adds, subtracts or multiplies two integers, as yacc's code would.
    #[inline(always)]
    fn operate(&mut self, reduction: &Reduction) -> Option<()> {
        let [left, right] = self.values.last_chunk_mut()?;
        *left = on_integers(reduction.operator?, *left, *right)?;
        self.values.pop().map(drop)
    }

    #[inline(never)]
    fn reduce(&mut self, reduction: &Reduction) -> Result<(), Located> {
        let semantics = &self.job.definition.semantics[reduction.production];
        let base = self.values.len() - reduction.height;
        (0..reduction.growth).for_each(|_| self.values.push(Value::Undefined));
        let mut frame = Frame { semantics, cells: &mut self.values[base..], offsets: &reduction.offsets };
        for &rule in &reduction.rules {
            self.machine.run(&semantics.rules[rule], &mut frame)?;
        }
        for &(from, to) in &reduction.moves {
            frame.cells[to] = frame.cells[from];
        }
        self.values.truncate(base + reduction.final_height);
        Ok(())
    }

    /// Adds a row for the moment after `action`.
    #[cold]
    fn trace(&mut self, action: Action, token: usize) {
        let Job { definition, tokens, trace: Some(trace), .. } = self.job else { return };
        let (symbol, action) = if let Action::Reduce(index) = action {
            let production = self.grammar.production(index as usize);
            self.symbols.truncate(self.symbols.len() - production.body.len());
            let text = definition.semantics.get(index as usize).filter(|it| it.length() == production.body.len());
            (
                production.head,
                format!(
                    "reduce by {}",
                    text.map_or_else(|| self.grammar.show_production(index as usize), |it| it.show())
                ),
            )
        } else {
            (tokens.terminals[token - 1], "shift".into())
        };
        self.symbols.push((symbol, self.values.len()));
        let mut start = definition.inherited_count(self.grammar.start());
        let mut columns = (Vec::new(), Vec::new());
        for &(symbol, end) in &self.symbols {
            columns.0.push(self.grammar.name(symbol).replace('\n', "\\n"));
            columns.1.push(show_cells(&self.machine.heap, &self.values[std::mem::replace(&mut start, end)..end]));
        }
        trace.row([columns.0.join(" "), columns.1.join(" "), tokens.remaining(token), action]);
    }
}
