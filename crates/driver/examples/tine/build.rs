fn main() -> Result<(), forkline::Error> {
    forkline::types::Generator::new("src/tine.lark").build("ast.rs")
}
