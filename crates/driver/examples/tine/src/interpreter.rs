//! Runs a program by walking its typed views.

use std::collections::HashMap;

use forkline::Span;

use crate::ast::*;
use crate::value::{Kind, Value};

/// Expressions, blocks and types nest no deeper than this, so that no program overflows the stack.
const DEEPEST: usize = 400;

/// Why a program stopped, and where.
pub struct Fault {
    pub message: String,
    pub span: Span,
}

fn fault(span: Span, message: impl Into<String>) -> Fault {
    let message = message.into();
    Fault { message, span }
}

/// The variables and the type parameters of one call.
#[derive(Default)]
struct Frame<'t> {
    variables: HashMap<&'t str, Value>,
    kinds: HashMap<&'t str, Kind>,
}

#[derive(Default)]
pub struct Interpreter<'t> {
    functions: HashMap<&'t str, Function<'t>>,
    frame: Frame<'t>,
    depth: usize,
}

impl<'t> Interpreter<'t> {
    pub fn run(&mut self, program: Start<'t>) -> Result<(), Fault> {
        for item in program.items() {
            let returned = match item {
                Item::Function(function) => {
                    self.functions.insert(function.name().text(), function);
                    None
                }
                Item::Statement(statement) => self.execute(statement)?,
            };
            if returned.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn nested<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth == DEEPEST {
            return Err(fault(span, "this nests or recurses too deeply"));
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Gives the value of a `return`, if one was reached.
    fn execute(&mut self, statement: Statement<'t>) -> Result<Option<Value>, Fault> {
        match statement {
            Statement::Let(it) => {
                let value = self.evaluate(it.expr())?;
                self.frame.variables.insert(it.name().text(), value);
            }
            Statement::Assign(it) => self.assign(Some(it.assignment()))?,
            Statement::Print(it) => println!("{}", self.evaluate(it.expr())?),
            Statement::Return(it) => return self.evaluate(it.expr()).map(Some),
            Statement::If(it) if self.holds(it.expr())? => return self.block(it.block_1()),
            Statement::If(it) => return it.block_2().map_or(Ok(None), |it| self.block(it)),
            Statement::For(it) => {
                self.assign(it.assignment_1())?;
                while it
                    .expr()
                    .map_or(Ok(true), |condition| self.holds(condition))?
                {
                    if let Some(returned) = self.block(it.block())? {
                        return Ok(Some(returned));
                    }
                    self.assign(it.assignment_2())?;
                }
            }
        }
        Ok(None)
    }

    fn block(&mut self, block: Block<'t>) -> Result<Option<Value>, Fault> {
        self.nested(block.span(), |this| {
            let mut outcomes = block.statements().map(|statement| this.execute(statement));
            outcomes.find_map(Result::transpose).transpose()
        })
    }

    fn assign(&mut self, assignment: Option<Assignment<'t>>) -> Result<(), Fault> {
        if let Some(it) = assignment {
            let value = self.evaluate(it.expr())?;
            *self.variable(it.name().text(), it.name().span())? = value;
        }
        Ok(())
    }

    fn variable(&mut self, name: &str, span: Span) -> Result<&mut Value, Fault> {
        let unknown = || fault(span, format!("there is no variable {name}"));
        self.frame.variables.get_mut(name).ok_or_else(unknown)
    }

    fn holds(&mut self, expr: Expr<'t>) -> Result<bool, Fault> {
        match self.evaluate(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(fault(
                expr.span(),
                format!("expected a bool, found {other}"),
            )),
        }
    }

    fn number(&mut self, expr: Expr<'t>) -> Result<i64, Fault> {
        match self.evaluate(expr)? {
            Value::Int(number) => Ok(number),
            other => Err(fault(
                expr.span(),
                format!("expected an int, found {other}"),
            )),
        }
    }

    fn evaluate(&mut self, expr: Expr<'t>) -> Result<Value, Fault> {
        self.nested(expr.span(), |this| this.value_of(expr))
    }

    fn value_of(&mut self, expr: Expr<'t>) -> Result<Value, Fault> {
        let int = |number: Option<i64>| {
            number
                .map(Value::Int)
                .ok_or_else(|| fault(expr.span(), "this has no value as an int"))
        };
        match expr {
            Expr::Comparison(it) => Ok(Value::Bool(match it.op() {
                ComparisonOp::Lt(_) => self.number(it.expr())? < self.number(it.sum())?,
                ComparisonOp::Gt(_) => self.number(it.expr())? > self.number(it.sum())?,
                ComparisonOp::EqEq(_) => self.evaluate(it.expr())? == self.evaluate(it.sum())?,
            })),
            Expr::Addition(it) => {
                let (left, right) = (self.number(it.sum())?, self.number(it.product())?);
                int(match it.op() {
                    AdditionOp::Plus(_) => left.checked_add(right),
                    AdditionOp::Minus(_) => left.checked_sub(right),
                })
            }
            Expr::Multiplication(it) => {
                let (left, right) = (self.number(it.product())?, self.number(it.postfix())?);
                int(match it.op() {
                    MultiplicationOp::Star(_) => left.checked_mul(right),
                    MultiplicationOp::Slash(_) => left.checked_div(right),
                })
            }
            Expr::Index(it) => self.index(it),
            Expr::Integer(it) => int(it.text().parse().ok()),
            Expr::True(_) => Ok(Value::Bool(true)),
            Expr::False(_) => Ok(Value::Bool(false)),
            Expr::Variable(it) => self.variable(it.text(), it.span()).cloned(),
            Expr::List(it) => {
                let items = it.exprs().map(|item| self.evaluate(item));
                items.collect::<Result<_, _>>().map(Value::List)
            }
            Expr::Call(it) => self.call(it),
            Expr::String(it) => {
                let parts = it.parts().map(|part| self.part(part));
                parts.collect::<Result<_, _>>().map(Value::Str)
            }
        }
    }

    fn index(&mut self, index: Index<'t>) -> Result<Value, Fault> {
        let (list, place) = (self.evaluate(index.postfix())?, self.number(index.expr())?);
        let item = match (&list, usize::try_from(place)) {
            (Value::List(items), Ok(place)) => items.get(place).cloned(),
            _ => None,
        };
        item.ok_or_else(|| fault(index.span(), format!("{list} has no item {place}")))
    }

    fn part(&mut self, part: Part<'t>) -> Result<String, Fault> {
        Ok(match part {
            Part::Text(token) => token.text().to_owned(),
            Part::Escape(token) => token.text()[1..].replace('n', "\n"),
            Part::Hole(hole) => self.evaluate(hole.expr())?.to_string(),
        })
    }

    fn call(&mut self, call: Call<'t>) -> Result<Value, Fault> {
        let name = call.name().text();
        let Some(&function) = self.functions.get(name) else {
            return Err(fault(
                call.name().span(),
                format!("there is no function {name}"),
            ));
        };
        let (types, values) = (
            function.type_parameters().count(),
            function.parameters().count(),
        );
        if (call.types().count(), call.exprs().count()) != (types, values) {
            return Err(fault(
                call.span(),
                format!("{name} takes {types} types and {values} values"),
            ));
        }
        let mut frame = Frame::default();
        for (parameter, given) in function.type_parameters().zip(call.types()) {
            frame
                .kinds
                .insert(parameter.name().text(), kind(given, &self.frame, 0)?);
        }
        for (parameter, given) in function.parameters().zip(call.exprs()) {
            let (value, kind) = (self.evaluate(given)?, kind(parameter.type_(), &frame, 0)?);
            if !value.is(&kind) {
                return Err(fault(
                    given.span(),
                    format!("expected {kind}, found {value}"),
                ));
            }
            frame.variables.insert(parameter.name().text(), value);
        }
        let caller = std::mem::replace(&mut self.frame, frame);
        let returned = self.block(function.block());
        self.frame = caller;
        returned?.ok_or_else(|| fault(call.span(), format!("{name} has returned nothing")))
    }
}

fn kind(written: Type<'_>, frame: &Frame<'_>, depth: usize) -> Result<Kind, Fault> {
    let known = match (written.name().text(), written.type_()) {
        ("int", None) => Some(Kind::Int),
        ("bool", None) => Some(Kind::Bool),
        ("str", None) => Some(Kind::Str),
        ("list", Some(item)) if depth < DEEPEST => {
            Some(Kind::List(Box::new(kind(item, frame, depth + 1)?)))
        }
        (name, None) => frame.kinds.get(name).cloned(),
        _ => None,
    };
    known.ok_or_else(|| {
        fault(
            written.span(),
            format!("there is no type {}", written.text()),
        )
    })
}
