//! Tine's values and their types.

use std::fmt;

#[derive(Clone, PartialEq)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Str(String),
    List(Vec<Value>),
}

/// A type with all its parameters filled in.
#[derive(Clone)]
pub enum Kind {
    Int,
    Bool,
    Str,
    List(Box<Kind>),
}

impl Value {
    pub fn is(&self, kind: &Kind) -> bool {
        match (self, kind) {
            (Self::Int(_), Kind::Int) | (Self::Bool(_), Kind::Bool) | (Self::Str(_), Kind::Str) => {
                true
            }
            (Self::List(items), Kind::List(kind)) => items.iter().all(|item| item.is(kind)),
            _ => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => number.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Str(text) => text.fmt(f),
            Self::List(items) => {
                let items = Vec::from_iter(items.iter().map(Self::to_string));
                write!(f, "[{}]", items.join(", "))
            }
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => f.write_str("int"),
            Self::Bool => f.write_str("bool"),
            Self::Str => f.write_str("str"),
            Self::List(kind) => write!(f, "list<{kind}>"),
        }
    }
}
