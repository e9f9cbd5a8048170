//! Writes a model as Rust code.

use super::embed::{self, Embedded};
use super::layout::{Code, printable, quoted};
use super::model::{Accessor, Arm, Enum, Kind, Model, Path, Times, Type, View};

/// A program uses few of the views, and their names are the grammar's.
const ALLOWED: [&str; 5] = [
    "dead_code, unreachable_pub, unused_imports",
    "clippy::enum_variant_names, clippy::upper_case_acronyms",
    "clippy::new_ret_no_self, clippy::should_implement_trait",
    "clippy::module_inception, clippy::wrong_self_convention",
    "clippy::large_enum_variant, clippy::pedantic",
];

const ENTRY_POINTS: &str = "\
pub use forkline::types::View as _;

use forkline::types;

/// The only reading of `text`, or the only one that priorities leave.
pub fn parse(text: &str) -> Result<Tree<'_>, forkline::Error> {
    GRAMMAR.parse(text)
}

/// As [`parse`], but repairs the text where it is wrong, and says where that was.
pub fn recover(text: &str) -> Result<(Tree<'_>, Vec<forkline::Mistake>), forkline::Error> {
    GRAMMAR.recover(text)
}

/// The grammar's parser. The first call builds it.
pub fn parser() -> Result<&'static forkline::Parser, forkline::Error> {
    GRAMMAR.parser()
}

/// Gives its types to the `raw_tree` of a forest or a derivation.
pub fn view(tree: forkline::Tree<'_>) -> Result<Tree<'_>, forkline::Error> {
    GRAMMAR.view(tree)
}";

const DERIVE: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

pub(super) fn write(model: &Model, embedded: &Embedded) -> String {
    let mut code = Code::default();
    let name = embedded
        .name
        .as_deref()
        .map_or("a grammar".to_owned(), printable);
    code.verbatim(&format!(
        "// Typed views of {name}, written by Forkline. Do not edit them."
    ));
    code.gap();
    code.line("#[allow(unreachable_pub, unused_imports)]");
    code.line("pub use self::views::*;");
    code.gap();
    // `include!` takes no inner attributes, so the views get a module of their own.
    ALLOWED
        .iter()
        .for_each(|it| code.line(&format!("#[allow({it})]")));
    code.block("mod views", |code| {
        for line in ENTRY_POINTS.lines() {
            if line.is_empty() {
                code.gap()
            } else {
                code.line(line)
            }
        }
        code.item(|code| {
            code.line("/// A parsed text. All views borrow from it, starting with its `root()`.");
            let root = &model.views[model.root].name;
            code.line(&format!("pub type Tree<'a> = types::Tree<'a, {root}<'a>>;"));
        });
        for &id in &model.order {
            Writer {
                model,
                view: &model.views[id],
            }
            .all(code);
        }
        source(code, embedded);
    });
    code.into_text()
}

fn source(code: &mut Code, embedded: &Embedded) {
    code.gap();
    code.line("/// The grammar that these views were made from.");
    code.line("#[rustfmt::skip]");
    let fingerprint = embedded.fingerprint;
    code.line(&format!(
        "pub static GRAMMAR: types::Source = types::Source::new({fingerprint:#018x}, &["
    ));
    code.indented(|code| {
        for setting in embedded.settings() {
            code.verbatim(&format!("{},", embed::code(setting)));
        }
    });
    code.line("]);");
}

#[derive(Clone, Copy)]
struct Writer<'m> {
    model: &'m Model,
    view: &'m View,
}

impl Writer<'_> {
    fn all(self, code: &mut Code) {
        let (view, name) = (self.view, &self.view.name);
        code.item(|code| self.definition(code));
        for alias in &view.aliases {
            code.item(|code| {
                code.verbatim(&format!("/// Another name for [`{name}`]."));
                code.line(&format!("pub type {alias}<'t> = {name}<'t>;"));
            });
        }
        if !view.accessors.is_empty() {
            let methods =
                |code: &mut Code| view.accessors.iter().for_each(|it| self.accessor(code, it));
            code.item(|code| code.block(&format!("impl<'t> {name}<'t>"), methods));
        }
        code.item(|code| code.implement("types::View<'t>", name, |code| self.view_methods(code)));
        if let Kind::Enum(own) = &view.kind {
            for (other, places) in &own.subsets {
                code.item(|code| self.conversion(code, own, &self.model.views[*other], places));
            }
        }
    }

    fn type_name(self, item: Type) -> String {
        match item {
            Type::Token => "types::Token<'t>".to_owned(),
            Type::View(id) => format!("{}<'t>", self.model.views[id].name),
        }
    }

    fn definition(self, code: &mut Code) {
        let name = &self.view.name;
        code.grammar(&self.view.grammar);
        code.line(DERIVE);
        let Kind::Enum(own) = &self.view.kind else {
            return code.tuple(&format!("pub struct {name}<'t>"), "types::Node<'t>", ';');
        };
        code.block(&format!("pub enum {name}<'t>"), |code| {
            for variant in &own.variants {
                code.verbatim(&format!("/// {}", quoted(&variant.grammar)));
                code.tuple(&variant.name, &self.type_name(variant.item), ',');
            }
        });
    }

    fn accessor(self, code: &mut Code, accessor: &Accessor) {
        let (item, what) = (self.type_name(accessor.item), quoted(&accessor.grammar));
        let comment = match (accessor.times, accessor.number.map(ordinal)) {
            (Times::One, None) => format!("The {what}."),
            (Times::One, Some(nth)) => format!("The {nth} {what}."),
            (Times::Optional, None) => format!("The {what}, if it is there."),
            (Times::Optional, Some(nth)) => {
                format!("The {nth} {what} as written, if it is there.")
            }
            (Times::Many, None) => format!("Each {what}."),
            (Times::Many, Some(nth)) => format!("Each {what} of the {nth} list."),
        };
        let result = match (accessor.times, &accessor.path) {
            (Times::One, _) => item,
            (Times::Optional, _) => format!("Option<{item}>"),
            (_, Path::Children(..) | Path::Groups(_)) => format!("types::Iter<'t, {item}>"),
            _ => format!("impl DoubleEndedIterator<Item = {item}>"),
        };
        code.gap();
        code.verbatim(&format!("/// {comment}"));
        let head = format!("pub fn {}", accessor.name);
        code.function([&head, "self", &result], |code| self.lookup(code, accessor));
    }

    fn lookup(self, code: &mut Code, accessor: &Accessor) {
        match (&accessor.path, accessor.times) {
            (Path::Children(extent, positions), times) => {
                code.with_numbers("positions", positions, |positions| match times {
                    Times::One => format!("self.0.one({positions})"),
                    Times::Optional => format!("self.0.optional({positions})"),
                    Times::Many => format!("self.0.many({extent:?}, {positions})"),
                });
            }
            (Path::Groups(at), Times::One) => code.line(&format!("self.0.group({at:?})")),
            (Path::Groups(at), Times::Optional) => {
                code.line(&format!("self.0.optional_group({at:?})"))
            }
            (Path::Groups(at), Times::Many) => code.line(&format!("self.0.groups({at:?})")),
            (Path::List(elements), _) => code.line(&format!("self.node().list(&{elements:?})")),
            (&Path::Through(outer, inner), _) => {
                let outer = &self.view.accessors[outer];
                let Type::View(id) = outer.item else {
                    unreachable!("a token has no accessors")
                };
                let (owner, inner) = (
                    &self.model.views[id].name,
                    &self.model.views[id].accessors[inner],
                );
                let apply = |method: &str| format!("{method}({owner}::{})", inner.name);
                let mut calls = vec![format!("{}()", outer.name)];
                match (outer.times, inner.times) {
                    (Times::One, _) => calls.push(format!("{}()", inner.name)),
                    (_, Times::One) => calls.push(apply("map")),
                    (Times::Optional, Times::Optional) => calls.push(apply("and_then")),
                    (Times::Optional, Times::Many) => {
                        calls.extend(["into_iter()".to_owned(), apply("flat_map")])
                    }
                    (Times::Many, Times::Optional) => calls.push(apply("filter_map")),
                    (Times::Many, Times::Many) => calls.push(apply("flat_map")),
                }
                code.chain(&calls);
            }
        }
    }

    fn view_methods(self, code: &mut Code) {
        let view = self.view;
        code.block("fn node(self) -> types::Node<'t>", |code| {
            match &view.kind {
                Kind::Struct { .. } => code.line("self.0"),
                Kind::Enum(own) => code.block("match self", |code| {
                    for variant in &own.variants {
                        code.arm(&format!("Self::{}(view)", variant.name), "view.node()");
                    }
                }),
            }
        });
        code.gap();
        code.block(
            "fn wrap(node: types::Node<'t>) -> Self",
            |code| match &view.kind {
                Kind::Struct { offsets, .. } if offsets.len() > 1 => {
                    let arm = |(rule, first): (&usize, &usize)| {
                        (
                            rule.to_string(),
                            format!("Self(node.counting_from({first}))"),
                        )
                    };
                    choose(
                        code,
                        "node.rule()",
                        view.rules.iter().zip(offsets).map(arm).collect(),
                    );
                }
                Kind::Struct { .. } => code.line("Self(node)"),
                Kind::Enum(own) => self.choose_variant(code, own),
            },
        );
        if !view.rules.is_empty() {
            let rest = match view.kind {
                Kind::Struct {
                    needs_several_children: true,
                    ..
                } => " && !node.has_one_child()",
                _ => "",
            };
            code.gap();
            code.block("fn fits(node: types::Node<'_>) -> bool", |code| {
                code.with_numbers("rules", &view.rules, |rules| {
                    format!("node.is(&GRAMMAR, {rules}){rest}")
                });
            });
        }
    }

    fn choose_variant(self, code: &mut Code, own: &Enum) {
        if !own.units.is_empty() || !own.brackets.is_empty() {
            code.numbers("units", &own.units);
            code.numbers("brackets", &own.brackets);
            code.line("let node = node.look_through(units, brackets);");
        }
        let arm = |arm: &Arm| {
            let mut pattern = match (arm.numbers.start, arm.numbers.end - 1) {
                (first, last) if first == last => first.to_string(),
                (first, last) => format!("{first}..={last}"),
            };
            if arm.needs_one_child {
                pattern += " if node.has_one_child()";
            }
            let view = arm
                .child
                .map_or("view()".to_owned(), |it| format!("one(&[{it}])"));
            (
                pattern,
                format!("Self::{}(node.{view})", own.variants[arm.variant].name),
            )
        };
        let subject = if self.view.rules.is_empty() {
            "node.position()"
        } else {
            "node.rule()"
        };
        choose(code, subject, own.arms.iter().map(arm).collect());
    }

    fn conversion(self, code: &mut Code, own: &Enum, other: &View, places: &[usize]) {
        let Kind::Enum(subset) = &other.kind else {
            unreachable!("only an enum has variants")
        };
        let name = &other.name;
        code.implement(&format!("From<{name}<'t>>"), &self.view.name, |code| {
            code.function(["fn from", &format!("view: {name}<'t>"), "Self"], |code| {
                code.block("match view", |code| {
                    for (variant, &place) in subset.variants.iter().zip(places) {
                        let value = format!("Self::{}(view)", own.variants[place].name);
                        code.arm(&format!("{name}::{}(view)", variant.name), &value);
                    }
                });
            });
        });
    }
}

/// A `match` on a number. The last arm takes all that is left, since nothing else can come.
fn choose(code: &mut Code, subject: &str, mut arms: Vec<(String, String)>) {
    let (_, last) = arms.pop().expect("there is a choice");
    if arms.is_empty() {
        return code.line(&last);
    }
    code.block(&format!("match {subject}"), |code| {
        arms.iter()
            .for_each(|(pattern, value)| code.arm(pattern, value));
        code.arm("_", &last);
    });
}

fn ordinal(number: usize) -> String {
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}
