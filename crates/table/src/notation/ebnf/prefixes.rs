//! Left-linear rules for an automaton with cycles, so that the stack does not grow along one.

use super::dfa::State;
use super::{Body, Child, PrecedenceSource, Writer};
use crate::LimitError;

/// The longest run of children that is copied into each rule that continues it.
const INLINED_CHILDREN: usize = 8;

impl Writer<'_> {
    /// Where paths meet, a state gets a helper that derives all that can come before it.
    pub(super) fn left_linear(
        &mut self,
        states: &[State],
        source: PrecedenceSource,
    ) -> Result<Vec<Body>, LimitError> {
        let mut arrivals = vec![Vec::new(); states.len()];
        for (from, state) in states.iter().enumerate() {
            for &(child, target) in &state.edges {
                arrivals[target].push((from, child));
            }
        }

        let mut prefixes = vec![Body::default()];
        let mut helpers = Vec::new();
        for edges in &arrivals[1..] {
            let (mut prefix, last) = match edges[..] {
                [(from, child)] if prefixes[from].children.len() < INLINED_CHILDREN => {
                    (prefixes[from].clone(), child)
                }
                _ => {
                    let helper = self.new_helper();
                    helpers.push((helper, edges));
                    (Body::default(), Child::kept(helper))
                }
            };
            self.push_child(&mut prefix, last);
            prefixes.push(prefix);
        }
        for (helper, edges) in helpers {
            for &(from, child) in edges {
                let mut body = prefixes[from].clone();
                self.push_child(&mut body, child);
                self.add_helper_rule(helper, &body, source)?;
            }
        }

        let ends = prefixes.into_iter().zip(states);
        Ok(ends
            .filter_map(|(prefix, state)| state.accepts.then_some(prefix))
            .collect())
    }
}
