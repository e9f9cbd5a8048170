//! `tine FILE` runs a program, or reports all its syntax errors.

mod ast {
    include!(concat!(env!("OUT_DIR"), "/ast.rs"));
}
mod interpreter;
mod value;

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

use forkline::render::{Message, Source};

use crate::interpreter::Interpreter;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let name = env::args().nth(1).ok_or("usage: tine FILE")?;
    let messages = run(&name, &fs::read_to_string(&name)?)?;
    for message in &messages {
        eprintln!("{message}\n");
    }
    Ok(ExitCode::from(u8::from(!messages.is_empty())))
}

/// The program's errors: every mistake of syntax, or else the fault that stopped it.
fn run(name: &str, text: &str) -> Result<Vec<Message>, forkline::Error> {
    let (source, grammar) = (Source::new(name, text), ast::parser()?.grammar());
    let (tree, mistakes) = match ast::recover(text) {
        Ok(recovered) => recovered,
        Err(error) => return Ok(vec![source.error(grammar, &error)]),
    };
    if !mistakes.is_empty() {
        return Ok(mistakes
            .iter()
            .map(|it| source.mistake(grammar, it))
            .collect());
    }
    let fault = Interpreter::default().run(tree.root()).err();
    Ok(Vec::from_iter(fault.map(|it| {
        Message::error(it.message).at(source.excerpt(it.span))
    })))
}
