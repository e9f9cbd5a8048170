//! A Lark file as it is written.

use super::fragment::Fragment;
use crate::Associativity;
use crate::diagnostic::Origin;
use crate::notation::ebnf::Count;

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) origin: Origin,
}

/// A string, a range or a regex.
#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) fragment: Fragment,
    pub(super) origin: Origin,
}

/// What can stand for one symbol.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Name(Name),
    Literal(Box<Literal>),
    /// A template with its arguments.
    Instance(Name, Vec<Value>),
}

impl Value {
    pub(super) fn name(&self) -> Option<&Name> {
        match self {
            Self::Name(name) | Self::Instance(name, _) => Some(name),
            Self::Literal(_) => None,
        }
    }

    pub(super) fn origin(&self) -> &Origin {
        match self {
            Self::Name(name) | Self::Instance(name, _) => &name.origin,
            Self::Literal(literal) => &literal.origin,
        }
    }
}

/// Lark writes out smaller counts copy by copy, and builds the others from helpers.
pub(super) const FEWEST_FOR_HELPERS: u64 = 50;

/// Brackets stay, even round one value, since Lark's own expansion of rules depends on them.
#[derive(Clone, Debug)]
pub(super) enum Node {
    Value(Value),
    Sequence(Vec<Node>),
    /// What a pair of brackets holds. Each branch is a sequence.
    Choice(Vec<Node>),
    /// `a?`.
    Optional(Box<Node>),
    /// `[a]`, which can leave placeholders where it is absent.
    Maybe(Box<Node>),
    /// `a*`, `a+` or `a~2..5`.
    Repeat(Box<Node>, Count),
}

impl Node {
    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Value(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Optional(body) | Self::Maybe(body) | Self::Repeat(body, _) => {
                std::slice::from_ref(body)
            }
        }
    }

    /// Its value, if it is nothing but one value, perhaps in brackets.
    pub(super) fn only_value(&self) -> Option<&Value> {
        match (self, self.parts()) {
            (Self::Value(value), _) => Some(value),
            (Self::Sequence(_) | Self::Choice(_), [only]) => only.only_value(),
            _ => None,
        }
    }

    /// Every value in it, in the order written; a template's arguments follow it.
    pub(super) fn values(&self) -> Vec<&Value> {
        let (mut nodes, mut arguments, mut values) = (vec![self], Vec::new(), Vec::new());
        while let Some(node) = nodes.pop() {
            match node {
                Self::Value(value) => arguments.push(value),
                _ => nodes.extend(node.parts().iter().rev()),
            }
            while let Some(value) = arguments.pop() {
                values.push(value);
                if let Value::Instance(_, inner) = value {
                    arguments.extend(inner.iter().rev());
                }
            }
        }
        values
    }
}

/// One top-level alternative of a rule, or the whole of a terminal.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub(super) body: Node,
    pub(super) alias: Option<Name>,
    /// What `%prec` names.
    pub(super) precedence: Option<Value>,
    /// Which `%extend` of its rule added it, counted from 1; 0 if none did.
    pub(super) extension: usize,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sort {
    Rule,
    Terminal,
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) name: Name,
    pub(super) sort: Sort,
    pub(super) parameters: Vec<Name>,
    pub(super) priority: Option<i32>,
    /// `!rule`.
    pub(super) keeps_tokens: bool,
    /// `?rule`.
    pub(super) inlines_single: bool,
    /// Empty for a terminal that is only declared.
    pub(super) alternatives: Vec<Alternative>,
}

impl Definition {
    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        let alternatives = self.alternatives.iter();
        alternatives.flat_map(|alternative| alternative.body.values())
    }
}

#[derive(Debug)]
pub(super) struct Import {
    /// Whether the path starts with a dot.
    pub(super) is_relative: bool,
    pub(super) path: Vec<String>,
    /// Each name as the imported file has it, and as this one does.
    pub(super) names: Vec<(Name, String)>,
    pub(super) origin: Origin,
}

#[derive(Debug)]
pub(super) enum Statement {
    Define(Definition),
    Override(Definition),
    Extend(Definition),
    Ignore(Node, Origin),
    NoIgnore(Vec<Name>),
    Import(Import),
    Precedence(Associativity, Vec<Value>),
    Reserve(Vec<Value>),
}

impl Statement {
    /// The names that it needs a definition of.
    pub(super) fn mentions(&self) -> Vec<&str> {
        let (changed, values) = match self {
            Self::Define(definition) => (None, Vec::from_iter(definition.values())),
            Self::Override(it) | Self::Extend(it) => (Some(&it.name), it.values().collect()),
            Self::Ignore(node, _) => (None, node.values()),
            Self::Precedence(_, values) | Self::Reserve(values) => (None, values.iter().collect()),
            Self::NoIgnore(names) => return names.iter().map(|name| &*name.text).collect(),
            Self::Import(_) => (None, Vec::new()),
        };
        let names = values.into_iter().filter_map(Value::name).chain(changed);
        names.map(|name| name.text.as_str()).collect()
    }
}
