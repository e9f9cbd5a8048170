//! Measuring and arranging text by the columns that it takes on a terminal.

use anstream::adapter::strip_str;
use unicode_width::UnicodeWidthStr;

const GAP: usize = 4;

/// The columns that escaped text takes; colours take none.
pub(crate) fn width(text: &str) -> usize {
    if text.contains('\x1b') {
        strip_str(text).map(UnicodeWidthStr::width).sum()
    } else {
        text.width()
    }
}

/// `text` with spaces after it, up to `columns`.
pub(crate) fn pad(text: &str, columns: usize) -> String {
    text.to_owned() + &" ".repeat(columns.saturating_sub(width(text)))
}

/// Blocks of lines beside each other. Those that do not fit in `max_width` go below.
pub(crate) fn side_by_side(blocks: &[Vec<String>], max_width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let (mut top, mut left) = (0, 0);
    for block in blocks {
        let block_width = block.iter().map(|line| width(line)).max().unwrap_or(0);
        if left > 0 && left + block_width > max_width {
            lines.push(String::new());
            (top, left) = (lines.len(), 0);
        }
        lines.resize(lines.len().max(top + block.len()), String::new());
        for (line, part) in lines[top..].iter_mut().zip(block) {
            if !part.is_empty() {
                *line = pad(line, left) + part;
            }
        }
        left += block_width + GAP;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_align_and_wrap() {
        let block = |lines: &[&str]| lines.iter().map(|&line| line.to_owned()).collect();
        let blocks = [block(&["日本"]), block(&["a", "b"]), block(&["wide"])];
        assert_eq!(
            side_by_side(&blocks, 12),
            ["日本    a", "        b", "", "wide"]
        );
    }
}
