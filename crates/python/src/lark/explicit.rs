//! Lark's `ambiguity="explicit"`: a node with several readings is an `_ambig` tree of them.
//!
//! Only a rule's node can be one. So each way through the first symbols of a rule makes a node of its own,
//! and so does each reading of a child whose children are spliced.

use std::ops::Range;

use forkline::internal::{AcyclicForest, LastChild};
use forkline::{Limit, Limits, Token};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::classes::{is_a, new_list};
use super::shape::{Builder, Fate, Plan, Value};
use super::{Pacer, lark_error};

/// Roughly what a tree and its list take, without the children.
const BYTES_A_NODE: u64 = 256;

struct Expander<'e, 'a, 'py> {
    builder: &'e mut Builder<'a, 'py>,
    forest: &'e AcyclicForest,
    /// For each reading, its value or, if it completes no rule, that of its last child.
    values: Vec<Option<Value>>,
    /// How many readings still need each. A value is let go after its last use, so that its list can grow
    /// in place.
    uses: Vec<u32>,
    /// What the trees made so far take. The readings of a list multiply, so this can be exponential.
    bytes: u64,
    pacer: Pacer,
}

pub(super) fn build(
    builder: &mut Builder<'_, '_>,
    forest: &AcyclicForest,
    value_of: impl Fn(Token) -> Value,
) -> PyResult<Value> {
    builder.shares_values = true;
    let mut expander = Expander {
        builder,
        forest,
        values: Vec::with_capacity(forest.readings.len()),
        uses: count_uses(forest),
        bytes: 0,
        pacer: Pacer::default(),
    };
    for reading in &forest.readings {
        let last = match &reading.last {
            LastChild::Nothing => None,
            LastChild::Token(token) => Some(value_of(*token)),
            LastChild::Node(node) => Some(expander.node(node.clone())?),
        };
        let value = match reading.rule {
            None => last,
            Some(rule) => {
                let plan = expander.builder.parser.plans[rule.index()].as_ref();
                let plan = plan.expect("a rule in a forest is useful");
                Some(expander.reading(plan, reading.head.clone(), last)?)
            }
        };
        expander.values.push(value);
    }
    expander.node(forest.root.clone())
}

fn count_uses(forest: &AcyclicForest) -> Vec<u32> {
    let mut uses = vec![0; forest.readings.len()];
    let children = forest
        .readings
        .iter()
        .flat_map(|reading| match &reading.last {
            LastChild::Node(last) => [reading.head.clone(), last.clone()],
            _ => [reading.head.clone(), 0..0],
        });
    for member in children.chain([forest.root.clone()]).flatten() {
        uses[forest.members[member] as usize] += 1;
    }
    uses
}

impl<'py> Expander<'_, '_, 'py> {
    fn value(&self, reading: u32) -> Value {
        let value = self.values[reading as usize].as_ref();
        value
            .expect("a value stays until its last use")
            .clone_ref(self.builder.py)
    }

    /// Ends one use of a node's readings.
    fn release(&mut self, node: Range<usize>) {
        let (mut node, mut pending) = (Some(node), Vec::new());
        while let Some(members) = node.take().or_else(|| pending.pop()) {
            for &index in &self.forest.members[members] {
                let (reading, uses) = (
                    &self.forest.readings[index as usize],
                    &mut self.uses[index as usize],
                );
                *uses -= 1;
                if *uses == 0 {
                    self.values[index as usize] = None;
                    if reading.rule.is_none() && !reading.head.is_empty() {
                        pending.extend(node.replace(reading.head.clone()));
                    }
                }
            }
        }
    }

    fn spend(&mut self, children: usize) -> PyResult<()> {
        self.bytes += BYTES_A_NODE + (children * size_of::<usize>()) as u64;
        Limits::new()
            .check(Limit::Memory, self.bytes)
            .map_err(lark_error)?;
        self.pacer.step(self.builder.py)
    }

    /// The value of a nonterminal's node. As in Lark, each use of it has an `_ambig` tree of its own.
    fn node(&mut self, node: Range<usize>) -> PyResult<Value> {
        let members = &self.forest.members[node.clone()];
        if let [only] = *members
            && let value = self.value(only)
            && self.readings_of(&value)?.is_none()
        {
            self.release(node);
            return Ok(value);
        }
        let mut readings = Vec::new();
        for &index in members {
            let value = self.value(index);
            match self.readings_of(&value)? {
                Some(nested) => readings.extend(nested),
                None => {
                    let object = self.builder.object(value)?;
                    self.values[index as usize] = Some(Value::Object(object.clone().unbind()));
                    readings.push(object);
                }
            }
        }
        self.release(node);
        self.ambiguity(readings)
    }

    /// The value of a reading: a node for each way through `head`.
    fn reading(&mut self, plan: &Plan, head: Range<usize>, last: Option<Value>) -> PyResult<Value> {
        let (py, forest) = (self.builder.py, self.forest);
        // For each symbol from the last but one backwards, the readings that are left. The first is taken.
        let mut path = vec![head.clone()];
        let mut nodes = Vec::new();
        loop {
            while let Some(member) = path.last().and_then(|it| it.clone().next()) {
                path.push(
                    forest.readings[forest.members[member] as usize]
                        .head
                        .clone(),
                );
            }
            path.pop();
            let taken = path
                .iter()
                .rev()
                .map(|it| self.value(forest.members[it.start]));
            let mut children = Vec::from_iter(taken);
            while path.pop_if(|it| it.len() == 1).is_some() {}
            let Some(left) = path.last_mut() else {
                self.release(head);
                children.extend(last);
                let node = self.with_each_spliced_reading(plan, children)?;
                if nodes.is_empty() {
                    return Ok(node);
                }
                nodes.push(self.builder.object(node)?);
                return self.ambiguity(nodes);
            };
            left.start += 1;
            children.extend(last.as_ref().map(|it| it.clone_ref(py)));
            let node = self.with_each_spliced_reading(plan, children)?;
            nodes.push(self.builder.object(node)?);
        }
    }

    /// A node of these children, or one for each reading of those that are spliced. In a rule with `!`, Lark
    /// does that with every child.
    fn with_each_spliced_reading(&mut self, plan: &Plan, children: Vec<Value>) -> PyResult<Value> {
        let py = self.builder.py;
        let takes_all = self
            .builder
            .parser
            .grammar()
            .nonterminal(plan.lhs)
            .keeps_tokens();
        let is_multiplied = |place: usize| takes_all || plan.children[place].fate == Fate::Spliced;
        let mut choices = Vec::new();
        if (0..children.len()).any(is_multiplied) {
            for (place, child) in children.iter().enumerate() {
                if let Some(readings) = self.readings_of(child)? {
                    self.flatten(&readings)?;
                    choices
                        .extend(is_multiplied(place).then(|| (place, Vec::from_iter(readings), 0)));
                }
            }
        }
        if choices.is_empty() {
            return self.reduce(plan, children);
        }
        let mut nodes = Vec::new();
        while choices
            .iter()
            .all(|(_, readings, taken)| *taken < readings.len())
        {
            let mut chosen = Vec::from_iter(children.iter().map(|it| it.clone_ref(py)));
            for (place, readings, taken) in &choices {
                chosen[*place] = Value::Object(readings[*taken].clone().unbind());
            }
            let node = self.reduce(plan, chosen)?;
            nodes.push(self.builder.object(node)?);
            // The last child changes fastest, and the first runs out in the end.
            for (index, (_, readings, taken)) in choices.iter_mut().enumerate().rev() {
                *taken += 1;
                if *taken < readings.len() || index == 0 {
                    break;
                }
                *taken = 0;
            }
        }
        self.ambiguity(nodes)
    }

    fn reduce(&mut self, plan: &Plan, mut children: Vec<Value>) -> PyResult<Value> {
        let copied = self.builder.copied_children;
        self.builder.reduce(plan, &mut children)?;
        self.spend(self.builder.copied_children - copied)?;
        Ok(children.pop().expect("a reduction leaves a value"))
    }

    /// The children of an `_ambig` tree; `None` for any other value.
    fn readings_of(&self, value: &Value) -> PyResult<Option<Bound<'py, PyList>>> {
        match value {
            Value::Object(object) => self.readings_in(object.bind(self.builder.py)),
            _ => Ok(None),
        }
    }

    fn readings_in(&self, object: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyList>>> {
        let classes = self.builder.parser.classes;
        if object.is_none() || is_a(object, &classes.token) {
            return Ok(None);
        }
        // A rule's name is a token, whose `==` is in Python and slow.
        match object.getattr_opt(&classes.names.data)? {
            Some(data) if data.is(intern!(object.py(), "_ambig")) => {
                Ok(Some(object.getattr(&classes.names.children)?.cast_into()?))
            }
            _ => Ok(None),
        }
    }

    /// Puts the readings of each `_ambig` tree among `readings` in its place.
    fn flatten(&mut self, readings: &Bound<'py, PyList>) -> PyResult<()> {
        for index in (0..readings.len()).rev() {
            if let Some(nested) = self.readings_in(&readings.get_item(index)?)? {
                self.spend(nested.len())?;
                readings.set_slice(index, index + 1, &nested)?;
            }
        }
        Ok(())
    }

    fn ambiguity(&mut self, readings: Vec<Bound<'py, PyAny>>) -> PyResult<Value> {
        let (py, parser) = (self.builder.py, self.builder.parser);
        self.spend(readings.len())?;
        let (data, readings) = (intern!(py, "_ambig"), new_list(py, readings.into_iter())?);
        let tree = match &parser.tree_class {
            Some(class) => class.bind(py).call1((data, readings))?,
            None => parser
                .classes
                .new_tree(data.as_any().as_unbound(), &readings, None)?,
        };
        Ok(Value::Object(tree.unbind()))
    }
}
