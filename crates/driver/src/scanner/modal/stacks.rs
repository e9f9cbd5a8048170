//! Stacks of numbers, each stored once, so that a whole stack is one number.

use rustc_hash::FxHashMap;

/// Stack 0 is the bottom, which holds only 0 and cannot be popped.
#[derive(Debug, Default)]
pub(super) struct Stacks {
    /// From stack 1 on.
    frames: Vec<Frame>,
    ids: FxHashMap<Frame, u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub(super) top: u32,
    pub(super) below: Option<u32>,
    /// How many lie below the top.
    pub(super) depth: u32,
}

impl Stacks {
    #[inline]
    pub(super) fn get(&self, stack: u32) -> Frame {
        let frame = self.frames.get((stack as usize).wrapping_sub(1));
        frame.copied().unwrap_or_default()
    }

    /// The stack with `top` on the stack `below`.
    pub(super) fn with(&mut self, top: u32, below: Option<u32>) -> u32 {
        let depth = below.map_or(0, |below| self.get(below).depth + 1);
        let frame = Frame { top, below, depth };
        if frame == Frame::default() {
            return 0;
        }
        *self.ids.entry(frame).or_insert_with(|| {
            self.frames.push(frame);
            self.frames.len() as u32
        })
    }

    pub(super) fn clear(&mut self) {
        self.frames.clear();
        self.ids.clear();
    }

    pub(super) fn bytes_used(&self) -> usize {
        self.frames.len() * (2 * size_of::<Frame>() + size_of::<u32>())
    }
}
