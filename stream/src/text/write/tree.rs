//! Draws trees in preorder, a node a line.

use std::io;

use super::Page;
use crate::symbols::Procedure;
use crate::text::out::Out;
use crate::tree::Tree;
use crate::types::Type;
use crate::{Pos, syntax, typed};

/// Below this depth a node is indented no further, and has its depth as a number. That keeps the size linear.
const DEEPEST_INDENTED: usize = 16;
/// Below this depth only long chains are found, and their guides would be most of the stream.
const DEEPEST_GUIDED: usize = 99;

impl Page<'_> {
    pub(super) fn syntax_tree(&mut self, tree: &Tree<syntax::Node>) -> io::Result<()> {
        self.tree(tree, |node| node.pos, |out, node| _ = out.syntax_label(&node.kind))
    }

    pub(super) fn typed_procedure(&mut self, procedure: &Procedure<Tree<typed::Node>>) -> io::Result<()> {
        self.heading(procedure)?;
        self.end_at(procedure.pos);
        self.symbols(&procedure.locals, true)?;
        self.tree(&procedure.body, |node| node.pos, typed_node)
    }

    pub(super) fn tree<N>(
        &mut self,
        tree: &Tree<N>,
        pos: impl Fn(&N) -> Pos,
        label: impl Fn(&mut Out, &N),
    ) -> io::Result<()> {
        // For each ancestor of the next node: its children still to come, and how long the guides were before it.
        let mut ancestors = Vec::new();
        let mut guides: Vec<u8> = Vec::new();
        for &root in tree.roots() {
            label(self.record(pos(&tree[root]))?, &tree[root]);
            self.end_at(pos(&tree[root]));
            ancestors.push((tree.children(root).peekable(), 0));
            while let Some((children, guides_before)) = ancestors.last_mut() {
                let Some(id) = children.next() else {
                    guides.truncate(*guides_before);
                    ancestors.pop();
                    continue;
                };
                let is_last = children.peek().is_none();
                let (depth, guides_before) = (ancestors.len(), guides.len());
                let out = self.record(pos(&tree[id]))?;
                if depth <= DEEPEST_INDENTED {
                    out.measured(&guides, 3 * (depth - 1));
                    out.measured(if is_last { "└─ " } else { "├─ " }.as_bytes(), 3);
                    if is_last {
                        guides.extend_from_slice(b"   ")
                    } else {
                        guides.extend_from_slice("│  ".as_bytes())
                    }
                } else {
                    if depth <= DEEPEST_GUIDED {
                        out.measured(&guides, 3 * DEEPEST_INDENTED);
                    }
                    out.ascii("[").number(depth as u64).ascii("] ");
                }
                label(out, &tree[id]);
                self.end_at(pos(&tree[id]));
                ancestors.push((tree.children(id).peekable(), guides_before));
            }
        }
        Ok(())
    }
}

fn typed_node(out: &mut Out, node: &typed::Node) {
    out.typed_label(&node.kind);
    if node.ty != Type::VOID || node.used_as != Type::VOID {
        out.ascii(" : ").ty(node.ty);
    }
    if node.used_as != node.ty {
        out.measured(" → ".as_bytes(), 3).ty(node.used_as);
    }
    if let typed::Kind::Name { declared, .. } = node.kind
        && declared != Pos::NONE
    {
        out.ascii("  (declared ").pos(declared).ascii(")");
    }
}
