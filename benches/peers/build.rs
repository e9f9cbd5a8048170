//! Generates and compiles the peers' parsers.

use std::path::{Path, PathBuf};
use std::process::Command;

use rustemo_compiler::{BuilderType, ParserAlgo, Settings};

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    for (grammar, driver) in [
        ("expression", "lalr"),
        ("expression", "glr"),
        ("json", "lalr"),
        ("json", "glr"),
        ("palindrome", "glr"),
    ] {
        bison(grammar, driver, &out);
    }
    lalrpop::Configuration::new()
        .set_in_dir("grammars/lalrpop")
        .set_out_dir(&out)
        .process()
        .unwrap();
    Settings::new()
        .root_dir("grammars/rustemo".into())
        .out_dir_root(out)
        .parser_algo(ParserAlgo::GLR)
        .builder_type(BuilderType::Generic)
        .process_dir()
        .unwrap();
}

/// Each parser is one C file that includes its lexer, so that the compiler may inline it.
fn bison(grammar: &str, driver: &str, out: &Path) {
    let name = format!("{grammar}_{driver}");
    let sources = Path::new("grammars/bison");
    let lexer = sources.join(format!("{grammar}.l"));
    if lexer.exists() {
        run(Command::new("flex")
            .args(["-Cf", "-8", "-L", "-P", &name, "-o"])
            .arg(out.join(format!("{name}.lexer.c")))
            .arg(lexer));
    }
    let parser = out.join(format!("{name}.c"));
    let skeleton = if driver == "glr" { "glr.c" } else { "yacc.c" };
    run(Command::new("bison")
        .args(["-Wnone", "-S", skeleton, "-p", &name, "-o"])
        .arg(&parser)
        .arg(sources.join(format!("{grammar}.y"))));
    cc::Build::new()
        .file(parser)
        .include(sources)
        .include(out)
        .define("ENTRY", format!("{name}_run").as_str())
        .define("LEXER", format!("\"{name}.lexer.c\"").as_str())
        .opt_level(3)
        .warnings(false)
        .compile(&name);
}

fn run(command: &mut Command) {
    let status = command.status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "{command:?} failed"
    );
}
