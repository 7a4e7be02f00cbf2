//! What both benchmark packages share: the formulas and the method.

#![allow(dead_code, reason = "each package uses a part")]

pub mod by_hand;
pub mod formulas;
pub mod timing;

/// Whether the command line asks for a section: by a part of its name, or by naming none.
pub fn is_chosen(section: &str) -> bool {
    let filters: Vec<String> = std::env::args().skip(1).filter(|a| !a.starts_with('-')).collect();
    filters.is_empty() || filters.iter().any(|filter| section.contains(filter))
}
