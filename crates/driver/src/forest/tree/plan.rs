//! What each rule adds to a tree, worked out once as a list of instructions.
//!
//! The builder then asks nothing of the grammar. A rule is compiled when a tree first uses it, so a
//! small tree does not pay for a large grammar.

use forkline_table::{Grammar, NonterminalId, Rule, RuleId, Shape, Symbol, TerminalId};

use super::TreeOptions;

/// A rule's instructions deal with its children from right to left, and then end the rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Instruction {
    Token(TerminalId),
    DropToken,
    /// Makes a token of a nonterminal's whole subtree.
    Leaf(NonterminalId),
    /// Adds the placeholders that stand here, if any do.
    Placeholders,
    /// Runs the instructions of a nonterminal's rule, and comes back.
    Call,
    /// `Call` and `Return` in one, so that a left-recursive list needs no stack.
    TailCall,
    /// Ends a rule whose children take its place.
    Return,
    /// Ends a rule by making a node of its children.
    Close(RuleId),
    /// As `Close`, but an only child takes the node's place.
    CloseUnlessSingle(RuleId),
}

/// Where a rule's instructions start.
#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub(super) start: u32,
    pub(super) kind: RoutineKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RoutineKind {
    /// It ends by closing a node, which must be opened first.
    Node,
    /// Its children take its place.
    Inlined,
    /// It is one `TailCall`, so it need not be run. Most steps of C's or Python's expressions are such.
    Chain,
}

pub(super) struct Plan<'p> {
    grammar: &'p Grammar,
    options: &'p TreeOptions,
    routines: Vec<Option<Routine>>,
    instructions: Vec<Instruction>,
}

impl<'p> Plan<'p> {
    pub(super) fn new(grammar: &'p Grammar, options: &'p TreeOptions) -> Self {
        Self {
            grammar,
            options,
            routines: vec![None; grammar.rules().len()],
            instructions: Vec::with_capacity(64),
        }
    }

    #[inline(always)]
    pub(super) fn instruction(&self, address: u32) -> Instruction {
        self.instructions[address as usize]
    }

    /// The routine of a rule below the root.
    #[inline(always)]
    pub(super) fn routine(&mut self, rule: RuleId) -> Routine {
        self.routines[rule.index()].unwrap_or_else(|| self.add_routine(rule))
    }

    #[cold]
    fn add_routine(&mut self, rule: RuleId) -> Routine {
        let routine = self.compile(rule, self.ending(rule));
        *self.routines[rule.index()].insert(routine)
    }

    /// The routine of the root's rule, which only a single child can replace.
    pub(super) fn root_routine(&mut self, rule: RuleId) -> Routine {
        match self.shape(self.grammar.rule(rule).lhs()) {
            Shape::InlinedIfSingle => self.routine(rule),
            _ => self.compile(rule, Instruction::Close(rule)),
        }
    }

    fn compile(&mut self, id: RuleId, ending: Instruction) -> Routine {
        let (rule, start) = (self.grammar.rule(id), self.instructions.len());
        let placeholders = self.options.has_placeholders();
        let between = placeholders.then_some(Instruction::Placeholders);
        self.instructions.extend(between);
        for place in (0..rule.rhs().len()).rev() {
            self.instructions.push(self.child(rule, place));
            self.instructions.extend(between);
        }
        match (&mut self.instructions[start..], ending) {
            ([.., last @ Instruction::Call], Instruction::Return) => *last = Instruction::TailCall,
            _ => self.instructions.push(ending),
        }
        let kind = match self.instructions[start..] {
            [Instruction::TailCall] => RoutineKind::Chain,
            _ if ending == Instruction::Return => RoutineKind::Inlined,
            _ => RoutineKind::Node,
        };
        let start = start as u32;
        Routine { start, kind }
    }

    fn child(&self, rule: &Rule, place: usize) -> Instruction {
        match rule.rhs()[place] {
            Symbol::Terminal(_) if !self.options.is_raw && rule.drops(place) => {
                Instruction::DropToken
            }
            Symbol::Terminal(id) => Instruction::Token(id),
            Symbol::Nonterminal(id) if self.options.is_leaf(self.grammar, id) => {
                Instruction::Leaf(id)
            }
            Symbol::Nonterminal(_) => Instruction::Call,
        }
    }

    fn ending(&self, id: RuleId) -> Instruction {
        let rule = self.grammar.rule(id);
        match self.shape(rule.lhs()) {
            Shape::Helper | Shape::Inlined => Instruction::Return,
            Shape::InlinedIfSingle if rule.alias().is_some() => Instruction::Close(id),
            Shape::InlinedIfSingle if self.always_has_one_child(rule) => Instruction::Return,
            Shape::InlinedIfSingle => Instruction::CloseUnlessSingle(id),
            _ => Instruction::Close(id),
        }
    }

    fn always_has_one_child(&self, rule: &Rule) -> bool {
        let is_one_node = |place: usize| match rule.rhs()[place] {
            Symbol::Terminal(_) => true,
            Symbol::Nonterminal(id) => !matches!(self.shape(id), Shape::Helper | Shape::Inlined),
        };
        let mut kept = (0..rule.rhs().len()).filter(|&place| !rule.drops(place));
        !self.options.has_placeholders()
            && kept.next().is_some_and(is_one_node)
            && kept.next().is_none()
    }

    fn shape(&self, id: NonterminalId) -> Shape {
        match self.grammar.nonterminal(id).shape() {
            Shape::Helper => Shape::Helper,
            _ if self.options.is_raw => Shape::Plain,
            shape => shape,
        }
    }
}
