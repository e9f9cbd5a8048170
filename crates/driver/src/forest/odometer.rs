//! Running through all sequences of choices, where each choice decides which ones follow.

/// The choices of one walk, of which the last turns fastest.
///
/// Each walk starts afresh from the root. That costs no more than the tree that it yields.
#[derive(Clone, Default)]
pub(super) struct Odometer {
    wheels: Vec<Wheel>,
    /// How many wheels this walk has read.
    read: usize,
    has_started: bool,
}

#[derive(Clone, Copy)]
struct Wheel {
    chosen: usize,
    next: Option<usize>,
}

impl Odometer {
    /// Gets ready for the next walk, if there is one.
    pub(super) fn advance(&mut self) -> bool {
        self.read = 0;
        if !std::mem::replace(&mut self.has_started, true) {
            return true;
        }
        while let Some(wheel) = self.wheels.last_mut() {
            if let Some(next) = wheel.next {
                wheel.chosen = next;
                return true;
            }
            self.wheels.pop();
        }
        false
    }

    /// This walk's choice among `options`, and what `open` says of it. One at least must be open.
    #[inline]
    pub(super) fn choose<T>(
        &mut self,
        options: usize,
        mut open: impl FnMut(usize) -> Option<T>,
    ) -> (usize, T) {
        let mut first_from =
            |from| (from..options).find_map(|option| Some((option, open(option)?)));
        let from = match self.wheels.get(self.read) {
            Some(wheel) if options > 1 => wheel.chosen,
            _ => 0,
        };
        let (chosen, value) = first_from(from).expect("no walk enters a dead end");
        if options > 1 {
            let next = first_from(chosen + 1).map(|(next, _)| next);
            match self.wheels.get_mut(self.read) {
                Some(wheel) => wheel.next = next,
                None => self.wheels.push(Wheel { chosen, next }),
            }
            self.read += 1;
        }
        (chosen, value)
    }

    /// An odometer that makes the last walk again.
    pub(super) fn rewound(&self) -> Self {
        Self {
            read: 0,
            ..self.clone()
        }
    }
}
