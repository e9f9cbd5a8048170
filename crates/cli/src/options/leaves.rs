//! `--leaves`, which every command that shows a tree takes.

use forkline::{Grammar, NonterminalId, Shape};

use crate::failure::Failure;
use crate::text::quote;

#[derive(clap::Args)]
pub(crate) struct Leaves {
    /// In trees, these rules show as tokens, with their text
    #[arg(long = "leaves", value_name = "RULE,…", value_delimiter = ',')]
    names: Vec<String>,
}

impl Leaves {
    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// The nonterminals that are named. A template's name stands for all its instances.
    pub(crate) fn find(&self, grammar: &Grammar) -> Result<Vec<NonterminalId>, Failure> {
        let mut found = Vec::new();
        for name in self.names.iter().map(|name| name.trim()) {
            let is_named = |&id: &NonterminalId| {
                let spellings = [grammar.name(id), without_arguments(grammar.name(id))];
                match grammar.conventions().has_caseless_names {
                    true => spellings.iter().any(|own| own.eq_ignore_ascii_case(name)),
                    false => spellings.contains(&name),
                }
            };
            let before = found.len();
            found.extend(written(grammar).filter(is_named));
            if found.len() == before {
                let failure =
                    Failure::invalid(format!("--leaves: there is no rule {}", quote(name)));
                return Err(advice(grammar, name)
                    .into_iter()
                    .fold(failure, Failure::help));
            }
        }
        Ok(found)
    }
}

/// The nonterminals that can show in a tree.
fn written(grammar: &Grammar) -> impl Iterator<Item = NonterminalId> {
    let is_written = |&id: &NonterminalId| grammar.nonterminal(id).shape() != Shape::Helper;
    grammar.nonterminals().skip(1).filter(is_written)
}

fn without_arguments(name: &str) -> &str {
    name.split_once('{').map_or(name, |(template, _)| template)
}

/// What a name that is no rule's is instead, or may be a slip for.
fn advice(grammar: &Grammar, name: &str) -> Option<String> {
    let mut rules = grammar.rules().map(|id| grammar.rule(id));
    if let Some(rule) = rules.find(|rule| rule.alias() == Some(name)) {
        let owner = quote(without_arguments(grammar.name(rule.lhs())));
        return Some(format!("that is an alias within the rule {owner}"));
    } else if grammar.terminal_named(name).is_some() {
        return Some("that is a terminal, which shows as a token already".to_owned());
    }
    let wanted = without_arguments(name).to_lowercase();
    let (distance, nearest) = written(grammar)
        .map(|id| without_arguments(grammar.name(id)))
        .map(|own| (strsim::osa_distance(&wanted, &own.to_lowercase()), own))
        .min()?;
    let length = wanted.chars().count();
    let is_near = distance < length && distance <= (length / 3).max(1);
    is_near.then(|| format!("did you mean {}?", quote(nearest)))
}
