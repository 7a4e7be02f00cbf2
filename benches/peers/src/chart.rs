//! Draws the table as bars: our time as a share of the rival's.

use crate::common::timing::Comparison;

const LABELS: f64 = 420.0;
const RIVAL: f64 = 280.0;
const ROW: usize = 24;

pub fn draw(table: &[Comparison]) -> String {
    let (height, even) = (ROW * (table.len() + 2), LABELS + RIVAL);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='860' height='{height}' \
         font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{LABELS}' y='18'>our time over the rival's</text>\n\
         <path d='M{even} {ROW}V{}' stroke='#999' stroke-dasharray='3'/>\n\
         <text x='{even}' y='{}' text-anchor='middle'>1</text>\n",
        height - ROW + 4,
        height - 4
    );
    for (row, comparison) in table.iter().enumerate() {
        let (top, ratio) = (ROW * (row + 1) + 4, comparison.ratio());
        let (baseline, width) = (top + 13, RIVAL * ratio.min(1.4));
        let label = format!("{} vs {}", comparison.ours.replace('`', ""), comparison.rival);
        svg += &format!(
            "<text x='{}' y='{baseline}' text-anchor='end'>{label}</text>\n\
             <rect x='{LABELS}' y='{top}' width='{width:.0}' height='16' fill='#2b6cb0'/>\n\
             <text x='850' y='{baseline}' text-anchor='end'>{ratio:.2}</text>\n",
            LABELS - 8.0
        );
    }
    svg + "</svg>\n"
}
