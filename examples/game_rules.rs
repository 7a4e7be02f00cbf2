//! A game's rules, loaded from TOML. Copy the file, make a typo in it, and pass its path.
//!
//! `cargo run --example game_rules -- examples/data/rules.toml`

use expr_core::Parser;
use serde::Deserialize;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::{collections::BTreeMap, error::Error, process::ExitCode};

const STATS: [(&str, f64); 3] =
    [("player.level", 6.0), ("player.strength", 4.0), ("target.armour", 25.0)];
const MOST_DICE: f64 = 1000.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rules {
    #[serde(default)]
    helpers: String,
    damage: BTreeMap<String, Text>,
}

/// The helpers come from the same file, so the formulas wait as text. With a parser that is known
/// beforehand, `expr_core::Stored` loads them in one step.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a formula in quotes, or a number")]
enum Text {
    Formula(String),
    Number(f64),
}

/// Seeded, so that every run prints the same.
fn dice(count: f64, sides: f64) -> f64 {
    static STATE: AtomicU32 = AtomicU32::new(1961);
    let roll = |_| {
        let state = STATE.load(Relaxed).wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        STATE.store(state, Relaxed);
        (f64::from(state) / 2_f64.powi(32) * sides).floor() + 1.0
    };
    if count <= MOST_DICE { (0..count as u32).map(roll).sum() } else { f64::NAN }
}

fn play(path: &str) -> Result<(), Box<dyn Error>> {
    let rules: Rules = toml::from_str(&expr_core::decode(&std::fs::read(path)?)?)?;
    let parser = Parser::new().parameters(STATS.map(|(name, _)| name)).function("dice", dice);
    let (parser, stats) = (parser.define(&rules.helpers), BTreeMap::from(STATS));
    for (key, text) in rules.damage {
        let damage = match text {
            Text::Number(damage) => damage,
            Text::Formula(text) => {
                let formula = parser.parse(&text).map_err(|error| {
                    let key = error.origin().map_or(format!("damage.{key}"), |_| "helpers".into());
                    format!("{key}: {error:#}")
                })?;
                formula.eval_with(|name| stats.get(name).copied())?
            }
        };
        println!("{key}: {damage:.1}");
    }
    Ok(())
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or_else(|| "examples/data/rules.toml".into());
    play(&path).map_or_else(
        |error| {
            eprintln!("error: {path}: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
